const LONGEST_SHOWN = 60;

/** What is wrong in a seed, and how to fix it. `readSeed` adds the file's name. */
export class Fault extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** A cell's text as a message shows it. */
export function shown(text: string): string {
  return `'${text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text}'`;
}
