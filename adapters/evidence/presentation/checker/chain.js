// The checkpoint, the chain that must lead to it, and each event's place in the chain.

const CHECKPOINT = "data/checkpoint.txt", CHAIN = "data/chain.txt", EVENTS = "data/events.jsonl";
const CHECKPOINT_FORM = new RegExp(
  "^(?<signed>komacho checkpoint 1\\nledger (?<ledger>[0-9a-f]{32}|demo[0-9a-f]{28})\\nposition (?<position>[0-9]{1,15})\\n" +
  "hash (?<hash>[0-9a-f]{64})\\nsigned_at (?<at>[-0-9T:]{19}Z)\\nkey (?<key>[A-Za-z0-9+/]{59}=)\\n)" +
  "signature (?<signature>[A-Za-z0-9+/]{86}==)\\n$",
);
const LINK_FORM = /^([0-9]{1,15}) [0-9a-f]{64} ([0-9a-f]{64})$/;

async function checkpointOf(bag) {
  const stated = CHECKPOINT_FORM.exec(textOf(await bag.read(CHECKPOINT)))?.groups;
  if (!stated) throw new Fault(bag.about("checker.unreadable", CHECKPOINT));
  const key = fromBase64(stated.key);
  if (!(await isSigned(key, fromBase64(stated.signature), bytesOf(stated.signed)))) {
    throw new Fault(bag.about("checker.bad_signature", CHECKPOINT));
  }
  if ((await sha256(key)) !== bag.fingerprint) throw new Fault(bag.about("checker.two_keys", CHECKPOINT));
  return { ledger: stated.ledger, position: Number(stated.position), hash: stated.hash, at: stated.at };
}

// The digest at each position, of a chain that leads to the checkpoint.
async function digestsOf(bag, checkpoint, progress) {
  const digests = [null];
  let link = await sha256(bytesOf(`komacho ${checkpoint.ledger}`));
  for (const bytes of linesOf(await bag.read(CHAIN), bag.folder + CHAIN)) {
    const line = textOf(bytes), [, position, digest] = LINK_FORM.exec(line) ?? [];
    if (position !== String(digests.length)) throw new Fault(bag.about("checker.chain_differs", CHAIN));
    link = await sha256(bytesOf(`${link} ${line}`));
    digests.push(digest);
    if (digests.length % 2000 === 0) await progress(digests.length, checkpoint.position);
  }
  if (digests.length - 1 !== checkpoint.position || link !== checkpoint.hash) {
    throw new Fault(bag.about("checker.chain_differs", CHAIN));
  }
  return digests;
}

// Gives how many events there are, and the hashes of the files that they came from.
async function checkEvents(bag, digests) {
  const name = bag.folder + EVENTS, faults = [], origins = new Set();
  let count = 0, previous = 0;
  for (const bytes of linesOf(await bag.read(EVENTS), name)) {
    count++;
    const { position, origin } = jsonOf(bytes, `${name}:${count}`);
    if (!Number.isInteger(position) || position <= previous) {
      throw new Fault(_("checker.unreadable", { name: `${name}:${count}` }));
    }
    if ((await sha256(bytes)) !== digests[position]) faults.push(_("checker.not_in_chain", { name, position }));
    if (origin) origins.add(origin.sha256);
    previous = position;
  }
  failIf(faults);
  return { count, origins };
}
