/** A Snowflake string literal. Unlike in standard SQL, a backslash in one begins an escape. */
export function quoteText(text: string): string {
  return `'${text.replaceAll('\\', '\\\\').replaceAll("'", "''").replaceAll('\0', '\\x00')}'`;
}
