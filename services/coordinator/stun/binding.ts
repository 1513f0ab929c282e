/**
 * RFC 5389 Binding, without authentication. A request is answered with XOR-MAPPED-ADDRESS, or with error 420
 * if it has an attribute that must be understood and is not. Anything else gets no answer.
 */
import stun from 'stun';

const headerBytes = 20;
const magicCookie = 0x21_12_a4_42;
const firstOptionalAttribute = 0x80_00;
const attributesOfTheRfc = new Set([0x01, 0x06, 0x08, 0x09, 0x0a, 0x14, 0x15, 0x20]);
const unknownAttribute = 420;
const { constants } = stun;

export function answerBinding(datagram: Buffer, address: string, port: number): Buffer | null {
  if (!isBindingRequest(datagram)) return null;
  try {
    const request = stun.decode(datagram);
    const hasFingerprint = request.hasAttribute(constants.STUN_ATTR_FINGERPRINT);
    if (hasFingerprint && !stun.validateFingerprint(request)) return null;
    const unknown = Array.from(request, ({ type }) => type).filter(
      (type) => type < firstOptionalAttribute && !attributesOfTheRfc.has(type),
    );
    const type = unknown.length > 0 ? constants.STUN_BINDING_ERROR_RESPONSE : constants.STUN_BINDING_RESPONSE;
    const answer = stun.createMessage(type, request.transactionId);
    if (unknown.length > 0) {
      answer.addError(unknownAttribute);
      answer.addUnknownAttributes(unknown);
    } else {
      answer.addXorAddress(address, port);
    }
    if (hasFingerprint) answer.addFingerprint();
    return answer.toBuffer();
  } catch {
    return null;
  }
}

function isBindingRequest(datagram: Buffer): boolean {
  return (
    datagram.length >= headerBytes &&
    datagram.length % 4 === 0 &&
    datagram.readUInt16BE(0) === constants.STUN_BINDING_REQUEST &&
    datagram.readUInt16BE(2) === datagram.length - headerBytes &&
    datagram.readUInt32BE(4) === magicCookie
  );
}
