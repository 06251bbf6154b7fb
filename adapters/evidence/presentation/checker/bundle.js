// A bundle of one contract, or an export of several, each of which is a whole bundle in a folder.

const NEWEST_FORMAT = 2, ABOUT = "data/bundle.json", REQUEST = "data/request.json";

async function stated(bag, name) {
  const about = await bag.json(name);
  if (!Number.isInteger(about.format)) throw new Fault(bag.about("checker.unreadable", name));
  if (about.format > NEWEST_FORMAT) throw new Fault(_("checker.newer_format", { found: about.format }));
  return about;
}

// An enclosed file is named after the hash that its events recorded.
async function checkSources(bag) {
  const faults = [];
  for (const name of [...bag.files.keys()].filter((each) => each.startsWith("data/sources/"))) {
    if (!name.startsWith(`data/sources/${await bag.digest(name)}`)) faults.push(bag.about("checker.other_source", name));
  }
  failIf(faults);
}

class Check {
  constructor(progress) {
    this.progress = progress;
    this.notices = [];
    this.parts = [];
    // The parts of an export repeat one chain.
    this.chains = new Map();
  }

  async run(listed) {
    const bag = await Bag.open(rooted(listed, this.notices));
    this.fingerprint = bag.fingerprint;
    this.files = bag.files.size;
    this.checkpoint = await checkpointOf(bag);
    if (bag.files.has(REQUEST)) await this.checkRequest(bag);
    else await this.checkBundle(bag);
    if (this.checkpoint.ledger.startsWith("demo")) this.notices.unshift(_("store.is_demo"));
    if ([...bag.files.keys()].some((name) => name.endsWith(".tsr"))) this.notices.push(_("checker.stamps_unchecked"));
  }

  async checkBundle(bag) {
    const { contract, months } = await stated(bag, ABOUT);
    if (typeof contract !== "string" || !Array.isArray(months)) throw new Fault(bag.about("checker.unreadable", ABOUT));
    await checkSources(bag);
    const chain = bag.files.has(CHAIN) && (await bag.digest(CHAIN));
    if (!this.chains.has(chain)) this.chains.set(chain, await digestsOf(bag, this.checkpoint, this.progress));
    const part = { contract, months, events: await checkEvents(bag, this.chains.get(chain)) };
    this.parts.push(part);
    return part;
  }

  async checkRequest(outer) {
    const { parts } = await stated(outer, REQUEST);
    if (!Array.isArray(parts) || !parts.length) throw new Fault(outer.about("checker.unreadable", REQUEST));
    await checkSources(outer);
    const folders = parts.map((part) => `${part?.folder}/`);
    const isListed = (name) => [...folders, "data/sources/"].some((folder) => name.startsWith(folder));
    const payload = [...outer.files.keys()].filter((name) => name.startsWith("data/") && ![REQUEST, CHECKPOINT].includes(name));
    failIf(payload.filter((name) => !isListed(name)).map((name) => _("checker.not_in_request", { name })));
    for (const [index, folder] of folders.entries()) {
      const bag = await Bag.open(under(outer.files, folder), folder);
      if (bag.fingerprint !== outer.fingerprint) throw new Fault(bag.about("checker.two_keys", KEY));
      const found = await this.checkBundle(bag);
      const isSame = JSON.stringify([found.contract, found.months]) === JSON.stringify([parts[index].contract, parts[index].months]);
      if (!isSame || textOf(await bag.read(CHECKPOINT)) !== textOf(await outer.read(CHECKPOINT))) {
        throw new Fault(bag.about("checker.other_part", ""));
      }
    }
  }
}
