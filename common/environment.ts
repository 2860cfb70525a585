/** Environment variables, with the project's `.env` beneath them. Passed on, never read globally. */
export type Environment = Readonly<Record<string, string | undefined>>;
