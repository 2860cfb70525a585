export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A DuckDB string literal. A NUL would end the statement, so it is spliced in. */
export function quoteText(text: string): string {
  const literal = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `(${literal.replaceAll('\0', "' || chr(0) || '")})` : literal;
}

/** A user's SELECT in parentheses. It may end in a comment or a semicolon. */
export function subquery(sql: string): string {
  return `(${sql.replace(/;(\s*--.*)*\s*$/, '')}\n)`;
}
