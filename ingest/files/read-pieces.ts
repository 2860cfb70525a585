import { toUtf8 } from './decode.js';
import { decompress } from './decompress.js';
import { JsonSplitter } from './json-splitter.js';
import { type Chunks, peekBytes } from './peek.js';
import type { Piece } from './piece.js';
import { shapeOf, showsShape } from './shape.js';
import { SseSplitter } from './sse-splitter.js';

/** The records in a file's bytes, whatever its compression, encoding and shape. */
export async function* readPieces(bytes: Chunks): AsyncIterable<readonly Piece[]> {
  const { head, all, failure } = await peekBytes(toUtf8(decompress(bytes)), showsShape);
  if (failure) throw failure.error;
  const splitter = shapeOf(head) === 'sse' ? new SseSplitter() : new JsonSplitter();
  try {
    for await (const chunk of all) yield splitter.push(chunk);
  } catch (error) {
    // A damaged archive still gives all that came before the damage.
    yield splitter.end();
    throw error;
  }
  yield splitter.end();
}
