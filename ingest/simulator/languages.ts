/** Enough of a language to make up titles and edit summaries in its script. */
export interface Language {
  readonly words: readonly string[];
  readonly category: string;
  readonly user: string;
}

function language(category: string, user: string, words: string): Language {
  return { category, user, words: words.split(' ') };
}

export const LANGUAGES = {
  en: language(
    'Category',
    'User',
    "River Castle Railway Museum Island Election Festival Bridge King's Valley Harbour Observatory",
  ),
  de: language(
    'Kategorie',
    'Benutzer',
    'Fluss Burg Straße Museum Insel Wahl Brücke Kirche Mühle Bahnhof Gebirge Universität',
  ),
  fr: language(
    'Catégorie',
    'Utilisateur',
    "Rivière Château Gare Musée Île Élection Fête Pont Église Vallée Forêt L'Étoile",
  ),
  es: language(
    'Categoría',
    'Usuario',
    'Río Castillo Estación Museo Isla Elección Fiesta Puente Iglesia Montaña Bahía Año',
  ),
  ru: language(
    'Категория',
    'Участник',
    'Река Замок Вокзал Музей Остров Выборы Мост Собор Долина Озеро Театр Город',
  ),
  ja: language('Category', '利用者', '川 城 駅 博物館 島 選挙 祭り 橋 神社 アニメ 東京 𠮷野'),
  zh: language('Category', 'User', '河流 城堡 车站 博物馆 岛屿 选举 节日 大桥 北京 山脉 大学 公园'),
  ko: language('분류', '사용자', '강 성 역 박물관 섬 선거 축제 다리 서울 산맥 대학교 공원'),
  ar: language(
    'تصنيف',
    'مستخدم',
    'نهر قلعة محطة متحف جزيرة انتخابات مهرجان جسر وادي جبل جامعة مدينة',
  ),
  he: language('קטגוריה', 'משתמש', 'נהר מבצר תחנה מוזיאון אי בחירות חג גשר עמק הר ספר עיר'),
  hi: language('श्रेणी', 'सदस्य', 'नदी किला स्टेशन संग्रहालय द्वीप चुनाव उत्सव पुल घाटी पर्वत मंदिर नगर'),
} as const;
