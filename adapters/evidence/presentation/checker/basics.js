// Words, faults, and the two pieces of cryptography, which are the browser's own.

const MIB = 2 ** 20;

// Something to tell, kept as a code and values until the language is known.
const _ = (code, values = {}) => ({ code, values });

class Fault extends Error {
  constructor(...messages) {
    super(messages[0].code);
    this.messages = messages;
  }
}

function failIf(messages) {
  if (messages.length) throw new Fault(...messages.slice(0, 50));
}

const textOf = (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
const bytesOf = (text) => new TextEncoder().encode(text);
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const HEX = Array.from({ length: 256 }, (unused, byte) => byte.toString(16).padStart(2, "0"));

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => HEX[byte]).join("");
}

async function isSigned(keyDer, signature, bytes) {
  try {
    const key = await crypto.subtle.importKey("spki", keyDer, "Ed25519", false, ["verify"]);
    return await crypto.subtle.verify("Ed25519", key, signature, bytes);
  } catch {
    return false;
  }
}

async function isBrowserAble() {
  try {
    new DecompressionStream("deflate-raw");
    await crypto.subtle.generateKey("Ed25519", false, ["sign", "verify"]);
    return true;
  } catch {
    return false;
  }
}

// The lines of a file, each of which must end in a line feed.
function* linesOf(bytes, name) {
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(10, start);
    if (end < 0) throw new Fault(_("checker.unreadable", { name }));
    yield bytes.subarray(start, end);
    start = end + 1;
  }
}

function jsonOf(bytes, name) {
  try {
    return JSON.parse(textOf(bytes)) ?? {};
  } catch {
    throw new Fault(_("checker.unreadable", { name }));
  }
}
