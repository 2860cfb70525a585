import { promisify } from 'node:util';
import { constants, gzip, unzip } from 'node:zlib';
import kafkajs from 'kafkajs';

const { CompressionCodecs, CompressionTypes } = kafkajs;

export const COMPRESSION_TYPES = {
  gzip: CompressionTypes.GZIP,
  lz4: CompressionTypes.LZ4,
  snappy: CompressionTypes.Snappy,
  none: CompressionTypes.None,
};

interface Codec {
  compress(encoder: { readonly buffer: Buffer }): Promise<Buffer>;
  decompress(bytes: Buffer): Promise<Buffer>;
}

/** Java clients frame Snappy: this mark, two versions, then blocks that each follow their length. */
const XERIAL_MARK = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

const gzipCodec: Codec = {
  compress: ({ buffer }) => promisify(gzip)(buffer, { level: constants.Z_BEST_SPEED }),
  decompress: (bytes) => promisify(unzip)(bytes, { chunkSize: 256 * 1024 }),
};

const snappyCodec: Codec = {
  compress: async ({ buffer }) => (await import('snappyjs')).default.compress(buffer),
  async decompress(bytes) {
    const { uncompress } = (await import('snappyjs')).default;
    if (!XERIAL_MARK.equals(bytes.subarray(0, XERIAL_MARK.length))) return uncompress(bytes);
    const blocks: Buffer[] = [];
    for (let start = XERIAL_HEADER_BYTES; start < bytes.length;) {
      const end = start + 4 + bytes.readUInt32BE(start);
      blocks.push(uncompress(bytes.subarray(start + 4, end)));
      start = end;
    }
    return Buffer.concat(blocks);
  },
};

const lz4Codec: Codec = {
  compress: async ({ buffer }) => (await import('lz4-napi')).compressFrame(buffer),
  decompress: async (bytes) => (await import('lz4-napi')).decompressFrame(bytes),
};

const zstdCodec: Codec = {
  compress: () => Promise.reject(new TypeError('zstd can be read, but not written')),
  async decompress(bytes) {
    const { buffer, byteOffset, length } = (await import('fzstd')).decompress(bytes);
    return Buffer.from(buffer, byteOffset, length);
  },
};

/** kafkajs has only gzip, and any producer may use another. Each library loads on first use. */
export function registerCodecs(): void {
  CompressionCodecs[CompressionTypes.GZIP] = () => gzipCodec;
  CompressionCodecs[CompressionTypes.Snappy] = () => snappyCodec;
  CompressionCodecs[CompressionTypes.LZ4] = () => lz4Codec;
  CompressionCodecs[CompressionTypes.ZSTD] = () => zstdCodec;
}
