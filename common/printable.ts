/** Spells out control characters, so that a stranger's text cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** `1 row`, `2,500 rows`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A table's name as part of a file's, on any system. Names that differ only in case are one. */
export function safeName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^\.|[^\p{L}\p{N}_.]/gu, (mark) => `%${Buffer.from(mark).toString('hex')}`);
}
