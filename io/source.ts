/** Bytes that can be read at any place: a file, a URL, a Blob or memory. */
export interface ByteSource {
  /** How a message names it. */
  readonly name: string;
  readonly size: number;
  /** Its path, if it is a local file. */
  readonly path?: string;
  /**
   * Exactly these bytes, which must not be written to. A range past the end throws, before anything is allocated, an
   * XhistError that says the file is cut off.
   */
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}
