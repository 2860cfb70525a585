/** A kind of record that has a raw table of its own. */
export interface ContentKind {
  readonly name: string;
  readonly table: string;
  matches(record: Readonly<Record<string, unknown>>): boolean;
}

const CHANGE_FIELDS = ['meta', 'wiki', 'server_name', 'bot', 'user', 'comment'];

export const CHANGE_EVENTS: ContentKind = {
  name: 'change events',
  table: 'wikichanges',
  // No field is required: captures are often cut down to the few that their owner wanted.
  matches: (record) =>
    CHANGE_FIELDS.some((field) => field in record) || ('title' in record && !('$schema' in record)),
};

export const CONTENT_KINDS: readonly ContentKind[] = [CHANGE_EVENTS];

export function kindOf(content: Buffer): ContentKind | undefined {
  const record = JSON.parse(content.toString()) as Record<string, unknown>;
  return CONTENT_KINDS.find((kind) => kind.matches(record));
}
