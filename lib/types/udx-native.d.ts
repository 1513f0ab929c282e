/** The part of udx-native 1.22 that the mesh uses. */
declare module 'udx-native' {
  export interface UdxSocket {
    /** Throws if the address is taken. */
    bind(port: number, host: string): void;
    address(): { host: string; port: number };
    trySend(datagram: Buffer, port: number, host: string): void;
    /** Datagrams that belong to no stream. */
    on(event: 'message', listener: (datagram: Buffer, from: { host: string; port: number }) => void): this;
    /** Resolves once every stream on the socket has closed. */
    close(): Promise<void>;
  }

  export interface UdxStream {
    readonly bytesTransmitted: number;
    readonly bytesReceived: number;
    connect(socket: UdxSocket, remoteId: number, port: number, host: string): void;
    on(event: 'close', listener: () => void): this;
  }

  export default class UDX {
    createSocket(): UdxSocket;
    createStream(id: number): UdxStream;
  }
}
