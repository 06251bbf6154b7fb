// A signed BagIt bag: the signature covers the tag manifest, that covers the manifest, and that covers data/.

const MANIFEST = "manifest-sha256.txt", TAG_MANIFEST = "tagmanifest-sha256.txt";
const SIGNATURE = "tagmanifest-sha256.sig", KEY = "public-key.pem";
const TAG_BYTES = 16 * MIB, FILE_BYTES = 1024 * MIB, BAG_BYTES = 2000 * MIB;
// What an operating system or an office program leaves in a folder that it opens.
const STRAY = /(^|\/)(__MACOSX\/|(\.DS_Store|Thumbs\.db|desktop\.ini|~\$[^/]*|\._[^/]*|\.~lock\.[^/]*)$)/i;

function pathOf(name) {
  const slashed = name.replaceAll("\\", "/"), parts = slashed.split("/");
  if (/^\/|^[A-Za-z]:|[\x00-\x1f]/.test(slashed) || parts.includes("..")) {
    throw new Fault(_("checker.bad_path", { name }));
  }
  return parts.filter((part) => part && part !== ".").join("/");
}

// The files by their paths from the bag's root, which a zip that was packed again may have in a folder.
function rooted(listed, notices) {
  const files = new Map(), seen = new Set();
  for (const file of listed) {
    const name = pathOf(file.name);
    if (/[/\\]$/.test(file.name) && !file.size) continue;
    if (STRAY.test(name)) {
      notices.push(_("checker.set_aside", { name }));
    } else if (seen.has(name.toLowerCase())) {
      throw new Fault(_("checker.twice", { name }));
    } else {
      seen.add(name.toLowerCase());
      files.set(name, file);
    }
  }
  const depth = (name) => name.split("/").length;
  const marks = [...files.keys()].filter((name) => ["bagit.txt", TAG_MANIFEST].includes(name.split("/").at(-1)));
  const [top] = marks.sort((one, other) => depth(one) - depth(other));
  if (top === undefined) throw new Fault(_("checker.not_a_bundle"));
  const root = top.slice(0, top.lastIndexOf("/") + 1);
  failIf([...files.keys()].filter((name) => !name.startsWith(root)).map((name) => _("checker.extra_file", { name })));
  return under(files, root);
}

function under(files, folder) {
  const within = [...files].filter(([name]) => name.startsWith(folder));
  return new Map(within.map(([name, file]) => [name.slice(folder.length), file]));
}

class Bag {
  // Once opened, every file in it is the one that its key signed for. `folder` is where it lies in another bag.
  static async open(files, folder = "") {
    const bag = new Bag(files, folder);
    bag.checkSizes();
    await bag.checkSignature();
    const isPayload = (name) => name.startsWith("data/");
    const names = [...files.keys()].filter((name) => name !== TAG_MANIFEST && name !== SIGNATURE);
    await bag.checkFiles(TAG_MANIFEST, names.filter((name) => !isPayload(name)));
    await bag.checkFiles(MANIFEST, names.filter(isPayload));
    return bag;
  }

  constructor(files, folder) {
    this.files = files;
    this.folder = folder;
  }

  about(code, name) {
    return _(code, { name: this.folder + name });
  }

  read(name) {
    if (!this.files.has(name)) throw new Fault(this.about("checker.missing_file", name));
    return this.files.get(name).read();
  }

  async json(name) {
    return jsonOf(await this.read(name), this.folder + name);
  }

  async digest(name) {
    const file = this.files.get(name);
    file.digest ??= await sha256(await file.read());
    return file.digest;
  }

  checkSizes() {
    const limitOf = (name) => (name.startsWith("data/") ? FILE_BYTES : TAG_BYTES);
    const large = [...this.files].filter(([name, file]) => file.size > limitOf(name));
    failIf(large.map(([name]) => this.about("checker.oversized", name)));
    const total = [...this.files.values()].reduce((sum, file) => sum + file.size, 0);
    if (total > BAG_BYTES) throw new Fault(this.about("checker.oversized", "data/"));
  }

  async checkSignature() {
    const pem = /^-----BEGIN PUBLIC KEY-----\s+([A-Za-z0-9+/]{59}=)\s+-----END/.exec(textOf(await this.read(KEY)));
    const key = pem && fromBase64(pem[1]);
    if (!key || !(await isSigned(key, await this.read(SIGNATURE), await this.read(TAG_MANIFEST)))) {
      throw new Fault(this.about("checker.bad_signature", TAG_MANIFEST));
    }
    this.fingerprint = await sha256(key);
  }

  async checkFiles(manifest, present) {
    const listed = new Map(), has = new Set(present);
    for (const line of linesOf(await this.read(manifest), this.folder + manifest)) {
      const [, digest, name] = /^([0-9a-f]{64}) {2}(.+)$/.exec(textOf(line)) ?? [];
      if (!name || listed.has(name)) throw new Fault(this.about("checker.unreadable", manifest));
      listed.set(name, digest);
    }
    const faults = present.filter((name) => !listed.has(name)).map((name) => this.about("checker.extra_file", name));
    for (const [name, digest] of listed) {
      if (!has.has(name)) faults.push(this.about("checker.missing_file", name));
      else if ((await this.digest(name)) !== digest) faults.push(this.about("checker.changed_file", name));
    }
    failIf(faults);
  }
}
