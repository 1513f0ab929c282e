/** The part of `@hyperswarm/secret-stream` 6.9 that the mesh uses. */
declare module '@hyperswarm/secret-stream' {
  import type { UdxStream } from 'udx-native';

  /** Keeps the bounds of messages, which hold under 16 MiB each. */
  export default class SecretStream {
    constructor(
      isInitiator: boolean,
      rawStream: UdxStream,
      options: { keyPair: { publicKey: Buffer; secretKey: Buffer }; enableSend?: boolean },
    );
    /** Whether the handshake succeeded. */
    readonly opened: Promise<boolean>;
    readonly remotePublicKey: Buffer | null;
    write(message: Buffer): boolean;
    /** Resolves when the peer has acknowledged all that was written, or with false on close. */
    flush(): Promise<boolean>;
    /** Destroys the stream after so long without data. */
    setTimeout(ms: number): void;
    on(event: 'data', listener: (message: Buffer) => void): this;
    on(event: 'error', listener: (error: Error) => void): this;
    on(event: 'close' | 'end', listener: () => void): this;
    destroy(error?: Error): void;
  }
}
