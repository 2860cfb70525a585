import { printable } from './printable.js';

export type Level = 'debug' | 'info' | 'warn' | 'error';
export type Fields = Readonly<Record<string, string | number | boolean | undefined>>;

/** Progress and warnings. `fields` show only in JSON logs, so a message must stand alone. */
export interface Logger extends Record<Level, (message: string, fields?: Fields) => void> {
  /** Text that stays below the log and is redrawn in place; '' removes it. Terminals only. */
  live(text: string): void;
  /** Whether `live` shows anything. If not, log progress now and then instead. */
  readonly isLive: boolean;
}

export interface LogOptions {
  readonly level: Level;
  readonly format: 'text' | 'json';
}

type Output = Pick<NodeJS.WriteStream, 'write'> & Partial<Pick<NodeJS.WriteStream, 'isTTY'>>;

const LEVELS: readonly Level[] = ['debug', 'info', 'warn', 'error'];
const PREFIXES: Record<Level, string> = {
  debug: '',
  info: '',
  warn: 'warning: ',
  error: 'error: ',
};
const NO_WRAP = '\x1b[?7l';
const WRAP = '\x1b[?7h';

export function createLogger(output: Output, options: LogOptions): Logger {
  const shows = (level: Level): boolean => LEVELS.indexOf(level) >= LEVELS.indexOf(options.level);
  const isLive = output.isTTY === true && options.format === 'text' && shows('info');
  let liveText = '';

  // Wrapping is off for the live text, so that its height is its number of lines.
  const draw = (logged: string, nextLiveText: string): void => {
    const erase = liveText === '' ? '' : `\x1b[${liveText.split('\n').length}F\x1b[J`;
    liveText = nextLiveText;
    output.write(erase + logged + (liveText === '' ? '' : `${NO_WRAP}${liveText}${WRAP}\n`));
  };

  const at = (level: Level) => (message: string, fields?: Fields) => {
    if (!shows(level)) return;
    const line =
      options.format === 'json'
        ? JSON.stringify({ time: new Date().toISOString(), level, message, ...fields })
        : PREFIXES[level] + printable(message);
    draw(`${line}\n`, liveText);
  };

  return {
    debug: at('debug'),
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    live: (text) => (isLive ? draw('', printable(text)) : undefined),
    isLive,
  };
}

export const silentLogger: Logger = createLogger(
  { write: () => true },
  { level: 'error', format: 'text' },
);
