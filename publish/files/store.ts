/** A folder, or a prefix in a bucket. Names are relative to it, with `/` between their parts. */
export interface Store {
  /** Its absolute path or URL. */
  readonly address: string;
  /** A local folder for files on their way in. `close` removes it. */
  readonly staging: string;
  /** Takes a file from `staging`. It appears whole or not at all, in place of any of that name. */
  put(name: string, path: string): Promise<void>;
  has(name: string): Promise<boolean>;
  readText(name: string): Promise<string | undefined>;
  /** A file that is missing is no error. */
  remove(name: string): Promise<void>;
  close(): Promise<void>;
}
