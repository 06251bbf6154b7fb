// A bundle of one contract, or an export of several, each of which is a whole bundle in a folder.

const NEWEST_FORMAT = 2, ABOUT = "data/bundle.json", REQUEST = "data/request.json", SOURCES = "data/sources.json";

async function stated(bag, name) {
  const about = await bag.json(name);
  if (!Number.isInteger(about.format)) throw new Fault(bag.about("checker.unreadable", name));
  if (about.format > NEWEST_FORMAT) throw new Fault(_("checker.newer_format", { found: about.format }));
  return about;
}

// `sources` must be exactly the files that are `wanted`, and data/sources/ exactly those of them that have a path.
async function checkSources(bag, sources, wanted, list) {
  if (!Array.isArray(sources)) throw new Fault(bag.about("checker.unreadable", list));
  const stated = new Set(sources.map((each) => each?.sha256));
  if (stated.size !== wanted.size || [...wanted].some((hash) => !stated.has(hash))) {
    throw new Fault(bag.about("checker.sources_differ", list));
  }
  const enclosed = sources.filter((each) => each.path), paths = new Set(enclosed.map((each) => each.path));
  const present = [...bag.files.keys()].filter((name) => name.startsWith("data/sources/"));
  const faults = present.filter((name) => !paths.has(name)).map((name) => bag.about("checker.other_source", name));
  for (const { path, sha256: hash } of enclosed) {
    if (!present.includes(path)) faults.push(bag.about("checker.missing_file", path));
    else if ((await bag.digest(path)) !== hash) faults.push(bag.about("checker.other_source", path));
  }
  failIf(faults);
}

const scopeOf = ({ contract, months }) => JSON.stringify([contract, months]);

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
    const chain = bag.files.has(CHAIN) && (await bag.digest(CHAIN));
    if (!this.chains.has(chain)) this.chains.set(chain, await digestsOf(bag, this.checkpoint, this.progress));
    const { count, origins } = await checkEvents(bag, this.chains.get(chain));
    // Format 1 has no list of sources.
    const sources = bag.files.has(SOURCES) ? await bag.json(SOURCES) : [];
    await checkSources(bag, sources, bag.files.has(SOURCES) ? origins : new Set(), SOURCES);
    const part = { contract, months, events: count, shared: sources.filter((each) => each.left_out === "shared") };
    this.parts.push(part);
    return part;
  }

  async checkRequest(outer) {
    const { parts, sources } = await stated(outer, REQUEST);
    if (!Array.isArray(parts) || !parts.length) throw new Fault(outer.about("checker.unreadable", REQUEST));
    const folders = parts.map((part) => `${part?.folder}/`);
    const isListed = (name) => [...folders, "data/sources/"].some((folder) => name.startsWith(folder));
    const isOwn = (name) => !name.startsWith("data/") || name === REQUEST || name === CHECKPOINT;
    const others = [...outer.files.keys()].filter((name) => !isOwn(name) && !isListed(name));
    failIf(others.map((name) => _("checker.not_in_request", { name })));
    for (const [index, folder] of folders.entries()) {
      const bag = await Bag.open(under(outer.files, folder), folder);
      if (bag.fingerprint !== outer.fingerprint) throw new Fault(bag.about("checker.two_keys", KEY));
      const found = await this.checkBundle(bag);
      const isSame = scopeOf(found) === scopeOf(parts[index]);
      if (!isSame || textOf(await bag.read(CHECKPOINT)) !== textOf(await outer.read(CHECKPOINT))) {
        throw new Fault(bag.about("checker.other_part", ""));
      }
    }
    const shared = this.parts.flatMap((part) => part.shared.map((each) => each.sha256));
    await checkSources(outer, sources, new Set(shared), REQUEST);
  }
}
