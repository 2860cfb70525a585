const KEYWORDS = `all and as asc between by case cross desc distinct else end exists filter from full
  group having in inner is join left like limit not null on or order over partition qualify select
  then union using when where with`;

const TOKENS = {
  comment: String.raw`--.*|/\*[^]*?\*/|\{#[^]*?#\}`,
  jinja: String.raw`\{\{[^]*?\}\}|\{%[^]*?%\}`,
  string: `'[^']*'`,
  keyword: String.raw`\b(?:${KEYWORDS.split(/\s+/).join('|')})\b`,
};
const KINDS = Object.keys(TOKENS);
const TOKEN = new RegExp(
  Object.values(TOKENS)
    .map((pattern) => `(${pattern})`)
    .join('|'),
  'i',
);

/** Coloured SQL. Splitting gives plain text, then a slot for each kind of token, and so on. */
export function Sql({ text }: { text: string }) {
  return (
    <pre class="sql" tabIndex={0}>
      {text
        .trim()
        .split(TOKEN)
        .map((piece, index) => {
          const kind = KINDS[(index % (KINDS.length + 1)) - 1];
          return piece && kind ? (
            <span key={index} class={kind}>
              {piece}
            </span>
          ) : (
            piece
          );
        })}
    </pre>
  );
}
