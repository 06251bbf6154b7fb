// Lists a zip's files as { name, size, read() }. Nothing is unpacked until it is read, and then only to memory.

const END = 0x06054b50, END_64 = 0x06064b50, LOCATOR_64 = 0x07064b50, ENTRY = 0x02014b50, LOCAL = 0x04034b50;
const STORED = 0, DEFLATED = 8, IS_ENCRYPTED = 1, IN_ZIP_64 = 0xffffffff, DIRECTORY_BYTES = 16 * MIB;
// Unix's kinds of file. Any other is a link or a device.
const FOLDER = 0o4, PLAIN_FILE = 0o10;

class Slice {
  static async of(blob, start, length) {
    return new Slice(await blob.slice(start, start + length).arrayBuffer());
  }

  constructor(buffer) {
    this.view = new DataView(buffer);
    this.length = buffer.byteLength;
  }

  u16(at) { return this.view.getUint16(at, true); }
  u32(at) { return this.view.getUint32(at, true); }
  u64(at) { return Number(this.view.getBigUint64(at, true)); }
  bytes(at, length) { return new Uint8Array(this.view.buffer, at, length); }
}

async function directoryOf(blob) {
  const tail = await Slice.of(blob, Math.max(0, blob.size - 2 ** 16 - 42), 2 ** 16 + 42);
  let at = tail.length - 22;
  while (at >= 0 && tail.u32(at) !== END) at--;
  if (at < 0) throw new Fault(_("checker.not_a_zip"));
  let size = tail.u32(at + 12), start = tail.u32(at + 16);
  if (at >= 20 && tail.u32(at - 20) === LOCATOR_64) {
    const end = await Slice.of(blob, tail.u64(at - 12), 56);
    if (end.u32(0) !== END_64) throw new Fault(_("checker.not_a_zip"));
    [size, start] = [end.u64(40), end.u64(48)];
  }
  if (size > DIRECTORY_BYTES) throw new Fault(_("checker.too_many_files"));
  if (start + size > blob.size) throw new Fault(_("checker.not_a_zip"));
  return Slice.of(blob, start, size);
}

// Windows packs Japanese names in CP932.
function nameOf(bytes) {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("shift_jis").decode(bytes);
  }
}

// Sizes and offsets that do not fit 32 bits follow in an extra field, in this order.
function widen(entry, directory, start, end) {
  for (let at = start; at + 4 <= end; at += 4 + directory.u16(at + 2)) {
    if (directory.u16(at) !== 1) continue;
    const wide = ["size", "packedSize", "offset"].filter((field) => entry[field] === IN_ZIP_64);
    wide.forEach((field, index) => { entry[field] = directory.u64(at + 4 + 8 * index); });
  }
}

function* entriesOf(directory) {
  for (let at = 0; at < directory.length; ) {
    if (directory.u32(at) !== ENTRY) throw new Fault(_("checker.not_a_zip"));
    const extra = at + 46 + directory.u16(at + 28), comment = extra + directory.u16(at + 30);
    const entry = {
      name: nameOf(directory.bytes(at + 46, directory.u16(at + 28))),
      flags: directory.u16(at + 8),
      method: directory.u16(at + 10),
      packedSize: directory.u32(at + 20),
      size: directory.u32(at + 24),
      isSpecial: ![0, FOLDER, PLAIN_FILE].includes(directory.u32(at + 38) >>> 28),
      offset: directory.u32(at + 42),
    };
    widen(entry, directory, extra, comment);
    yield entry;
    at = comment + directory.u16(at + 32);
  }
}

// It stops at the stated size, so a small zip cannot fill the memory.
async function unpacked(blob, entry) {
  const local = await Slice.of(blob, entry.offset, 30);
  const name = await Slice.of(blob, entry.offset + 30, local.u16(26));
  if (local.u32(0) !== LOCAL || nameOf(name.bytes(0, name.length)) !== entry.name) throw new RangeError();
  const start = entry.offset + 30 + local.u16(26) + local.u16(28);
  const packed = blob.slice(start, start + entry.packedSize).stream();
  const stream = entry.method === STORED ? packed : packed.pipeThrough(new DecompressionStream("deflate-raw"));
  const reader = stream.getReader(), bytes = new Uint8Array(entry.size);
  let filled = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    bytes.set(chunk.value, filled);
    filled += chunk.value.length;
  }
  if (filled !== entry.size) throw new RangeError();
  return bytes;
}

function zippedFile(blob, entry) {
  const { name, size } = entry;
  if (entry.isSpecial) throw new Fault(_("checker.bad_path", { name }));
  if (entry.flags & IS_ENCRYPTED || ![STORED, DEFLATED].includes(entry.method)) {
    throw new Fault(_("checker.odd_packing", { name }));
  }
  const read = () => unpacked(blob, entry).catch(() => { throw new Fault(_("checker.changed_file", { name })); });
  return { name, size, read };
}

async function filesOfZip(blob) {
  try {
    return Array.from(entriesOf(await directoryOf(blob)), (entry) => zippedFile(blob, entry));
  } catch (error) {
    throw error instanceof RangeError ? new Fault(_("checker.not_a_zip")) : error;
  }
}

function filesOfFolder(chosen) {
  return chosen.map((file) => ({
    name: file.webkitRelativePath,
    size: file.size,
    read: async () => new Uint8Array(await file.arrayBuffer()),
  }));
}
