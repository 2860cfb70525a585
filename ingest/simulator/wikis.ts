import { type Language, LANGUAGES } from './languages.js';
import { weighted } from './random.js';

export interface Wiki {
  readonly name: string;
  readonly domain: string;
  readonly language: Language;
  /** What most of its pages are. */
  readonly content: 'articles' | 'files' | 'items';
  readonly pageCount: number;
  readonly botShare: number;
}

function wikipedia(code: keyof typeof LANGUAGES, pageCount: number): Wiki {
  const [name, domain] = [`${code}wiki`, `${code}.wikipedia.org`];
  return {
    name,
    domain,
    language: LANGUAGES[code],
    content: 'articles',
    pageCount,
    botShare: 0.12,
  };
}

function sister(name: string, domain: string, content: Wiki['content'], pageCount: number): Wiki {
  return { name, domain, language: LANGUAGES.en, content, pageCount, botShare: 0.5 };
}

/** Each wiki as often as its percentage of all changes. */
export const WIKIS = weighted([
  [sister('commonswiki', 'commons.wikimedia.org', 'files', 100e6), 33],
  [sister('wikidatawiki', 'www.wikidata.org', 'items', 110e6), 22],
  [wikipedia('en', 7e6), 16],
  [sister('enwiktionary', 'en.wiktionary.org', 'articles', 8e6), 4],
  [wikipedia('de', 3e6), 4],
  [wikipedia('fr', 2.7e6), 4],
  [wikipedia('es', 2e6), 3],
  [wikipedia('ru', 2e6), 3],
  [wikipedia('ja', 1.5e6), 3],
  [wikipedia('zh', 1.5e6), 3],
  [wikipedia('ar', 1.3e6), 2],
  [wikipedia('ko', 0.7e6), 1],
  [wikipedia('he', 0.4e6), 1],
  [wikipedia('hi', 0.2e6), 1],
]);
