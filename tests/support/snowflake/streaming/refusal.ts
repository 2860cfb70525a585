/** An answer other than 200, with Snowflake's `{code, message}`. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message = code,
  ) {
    super(message);
  }
}

/** The client broke the protocol or a limit. Tests expect none of these. */
export class Violation extends Refusal {}
