/** The codec of `stun` 2.1. Its client and server are left out: they own a socket and retry for a minute. */
declare module 'stun' {
  export interface StunAddress {
    address: string;
    port: number;
    family: 'IPv4' | 'IPv6';
  }

  export interface StunMessage {
    readonly type: number;
    readonly transactionId: Buffer;
    hasAttribute(type: number): boolean;
    [Symbol.iterator](): Iterator<{ type: number }>;
  }

  /** Any message being built, responses included. */
  export interface StunRequest extends StunMessage {
    addXorAddress(address: string, port: number): unknown;
    addError(code: number, reason?: string): unknown;
    addUnknownAttributes(types: number[]): unknown;
    addFingerprint(): boolean;
    toBuffer(): Buffer;
  }

  /** Any decoded message, requests included. */
  export interface StunResponse extends StunMessage {
    getAddress(): StunAddress | undefined;
    getXorAddress(): StunAddress | undefined;
  }

  const stun: {
    createMessage(type: number, transactionId?: Buffer): StunRequest;
    /** Throws on a malformed message. */
    decode(message: Buffer): StunResponse;
    validateFingerprint(message: StunMessage): boolean;
    constants: {
      STUN_BINDING_REQUEST: number;
      STUN_BINDING_RESPONSE: number;
      STUN_BINDING_ERROR_RESPONSE: number;
      STUN_ATTR_FINGERPRINT: number;
    };
  };
  export default stun;
}
