type Numbers<Name extends string> = Record<Name, number>;
type Page = { title: string; url: string | null };
type Changes = Numbers<'changes' | 'bot_changes' | 'human_changes'>;
type Activity = { starts_at: string } & Changes & Numbers<'bot_edits' | 'human_edits'>;

/** The columns that Live and Battle read. The YAML beside each model describes them. */
export interface Shipped {
  wiki_present: { present_at: string | null; today: string | null };
  activity_per_second: Activity;
  activity_per_minute: Activity;
  activity_per_hour: Activity;
  daily_counters: { day: string; name: string | null } & Changes &
    Numbers<'minor_changes' | 'grown' | 'shrunk' | 'net_growth'>;
  wikichanges_bot_edits: { domain: string | null } & Numbers<'bot_edits' | 'human_edits'>;
  wikichanges_most_edited: { title: string; uri: string | null; edit_count: number };
  wiki_directory: Record<'wiki' | 'project' | 'language', string | null> &
    Numbers<'changes' | 'num_edits' | 'delta_len'>;
  trending_pages: Page & Numbers<'editors' | 'edits'>;
  edit_wars: Page & Numbers<'reverts' | 'reverters'>;
  wiki_battle: { wiki: string; language: string } & Numbers<
    'rank' | 'score' | 'recent_edits' | 'baseline_mean' | 'baseline_stddev' | 'baseline_seconds'
  >;
  wiki_battle_seconds: { wiki: string; starts_at: string; score: number; edits: number };
}
