declare module 'snappyjs' {
  const snappy: Record<'compress' | 'uncompress', (bytes: Buffer) => Buffer>;
  export default snappy;
}
