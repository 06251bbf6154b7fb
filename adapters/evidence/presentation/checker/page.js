// The page. Whatever comes from a bundle is put on it as text, never as markup.

const byId = (id) => document.getElementById(id);
let lang = navigator.language.startsWith("ja") ? "ja" : "en";
// { name, check, faults, doing }: `doing` is set until the check has ended.
let shown = null;

function say({ code, values }) {
  const worded = (value) => (typeof value === "number" ? value.toLocaleString("en") : String(value).slice(0, 300));
  return WORDS[code][lang].replace(/\{(\w+)\}/g, (unused, name) => worded(values[name]));
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const listOf = (messages) => element("ul", "", ...messages.map((each) => element("li", "", say(each))));
const rowOf = (label, ...content) => element("tr", "", element("th", "", say(label)), element("td", "", ...content));

function verdict(kind, headline, ...more) {
  return element("div", `verdict ${kind}`, element("strong", "", say(headline)), ...more);
}

// The pasted fingerprint may have spaces, colons or full-width letters, and a label as OpenSSL prints it.
function keyVerdict(fingerprint) {
  const pasted = byId("expected").value.normalize("NFKC").toLowerCase().replace(/^\s*sha-?256/, "").replace(/[\s:-]/g, "");
  const told = (message) => element("p", "", say(message));
  if (pasted === fingerprint) return verdict("passed", _("checker.passed"), told(_("checker.key_matches")));
  if (!pasted) return verdict("unconfirmed", _("checker.unconfirmed"), told(_("checker.key_not_compared")));
  if (/^[0-9a-f]{64}$/.test(pasted)) return verdict("failed", _("checker.other_key"), told(_("checker.key_differs")));
  return verdict("unconfirmed", _("checker.unconfirmed"), told(_("checker.not_a_fingerprint")));
}

function findings(name, check) {
  const { checkpoint } = check, at = new Date(checkpoint.at).toLocaleString(lang, { timeZone: "Asia/Tokyo" });
  const parts = check.parts.map(({ contract, months, events }) => {
    const span = [...new Set([months[0], months.at(-1)])].join(" – ");
    return element("div", "", say(_("checker.part", { contract, span, events })));
  });
  return element(
    "table",
    "",
    rowOf(_("checker.checked"), name),
    rowOf(_("checker.fingerprint"), element("code", "", check.fingerprint)),
    rowOf(_("checker.signature"), say(_("checker.files_hold", { count: check.files }))),
    rowOf(_("checker.chain"), say(_("checker.chain_holds", { count: checkpoint.position, at }))),
    rowOf(_("checker.events"), ...parts),
    rowOf(_("checker.amounts"), say(_("checker.not_recomputed"))),
  );
}

function resultOf({ name, check, faults, doing }) {
  if (doing) return [verdict("", doing)];
  if (faults) {
    return [verdict("failed", _("checker.failed", { name }), listOf(faults), element("p", "", say(_("checker.ask_again"))))];
  }
  return [keyVerdict(check.fingerprint), findings(name, check), listOf(check.notices.slice(0, 20))];
}

function draw() {
  document.documentElement.lang = lang;
  for (const each of document.querySelectorAll("[data-word]")) each.textContent = say(_(each.dataset.word));
  byId("language").textContent = say(_("checker.other_language"));
  byId("result").replaceChildren(...(shown ? resultOf(shown) : []));
}

async function examine(name, listFiles) {
  const own = { name, doing: _("checker.checking") };
  shown = own;
  draw();
  own.check = new Check(async (done, count) => {
    own.doing = _("checker.checking_chain", { done, count });
    draw();
    await new Promise((resume) => setTimeout(resume));
  });
  try {
    await own.check.run(await listFiles());
  } catch (error) {
    own.faults = error instanceof Fault ? error.messages : [_("checker.could_not_read", { detail: error.name })];
  }
  own.doing = null;
  draw();
}

function examineZip(file) {
  if (file) examine(file.name, () => filesOfZip(file));
}

function examineFolder(files) {
  if (files.length) examine(files[0].webkitRelativePath.split("/")[0], () => filesOfFolder(files));
}

// A chooser is emptied, so that the same file can be chosen again after it was replaced.
function onChoice(id, take) {
  byId(id).addEventListener("change", ({ target }) => {
    take([...target.files]);
    target.value = "";
  });
}

async function start() {
  draw();
  if (!(await isBrowserAble())) return;
  onChoice("zip", ([file]) => examineZip(file));
  onChoice("folder", examineFolder);
  byId("expected").addEventListener("input", draw);
  byId("language").addEventListener("click", () => {
    lang = lang === "ja" ? "en" : "ja";
    draw();
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    examineZip(event.dataTransfer.files[0]);
  });
  byId("too-old").hidden = true;
  byId("controls").hidden = byId("language").hidden = false;
}

start();
