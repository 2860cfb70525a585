const TOKEN =
  /\s+|(?:--|\/\/).*|\/\*[\s\S]*?\*\/|('[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|\$\$[\s\S]*?\$\$|"[^"]*(?:""[^"]*)*"|[\w$]+|[\s\S])/g;

export interface Token {
  /** As written, except that a word is in upper case, as Snowflake reads it. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A Snowflake string literal. Unlike in standard SQL, a backslash in one begins an escape. */
export function quoteText(text: string): string {
  return `'${text.replaceAll('\\', '\\\\').replaceAll("'", "''").replaceAll('\0', '\\x00')}'`;
}

/** An instant, whatever the session's time zone. */
export function timeSql(epochMs: number): string {
  return `to_timestamp_ltz(${Math.floor(epochMs)}, 3)`;
}

/** Words, quoted names, literals and marks, without the comments and space between them. */
export function tokenize(sql: string): Token[] {
  return [...sql.matchAll(TOKEN)].flatMap(({ 1: text, index: start }) =>
    text === undefined
      ? []
      : { text: /^\w/.test(text) ? text.toUpperCase() : text, start, end: start + text.length },
  );
}

export function splitStatements(sql: string): string[] {
  const statements: Token[][] = [[]];
  for (const token of tokenize(sql)) {
    if (token.text === ';') statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements
    .filter((tokens) => tokens.length > 0)
    .map((tokens) => sql.slice(tokens[0]?.start, tokens.at(-1)?.end));
}

export function onlyReads(statement: string): boolean {
  return /^(SELECT|WITH|SHOW|DESC|DESCRIBE|\()$/.test(tokenize(statement)[0]?.text ?? '');
}

/** The SELECT of a view's or dynamic table's `create` statement, as it was given to `subquery`. */
export function queryOf(ddl: string): string {
  let depth = 0;
  const keyword = tokenize(ddl).find(({ text }) => {
    depth += Number(text === '(') - Number(text === ')');
    return depth === 0 && text === 'AS';
  });
  const query = ddl.slice(keyword?.end).trim().replace(/;$/, '');
  return /^\((.*)\n\)$/s.exec(query)?.[1] ?? query;
}
