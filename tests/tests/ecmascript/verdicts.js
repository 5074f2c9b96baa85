// Writes scripts and mutants of them into a folder, and lists node's verdict on each in `verdicts.tsv`.
// Run it in a folder whose `node_modules` holds acorn and the packages to read.
const fs = require('fs'), path = require('path'), vm = require('vm');
const acorn = require(path.resolve('node_modules/acorn'));

const MUTANTS = 1000;
const output = process.argv[2];

function* scripts(folder) {
  for (const name of fs.readdirSync(folder).sort()) {
    const file = path.join(folder, name);
    if (fs.lstatSync(file).isDirectory()) yield* scripts(file);
    else if (/\.c?js$/.test(name)) yield fs.readFileSync(file, 'utf8');
  }
}

// Node's message, or `ok`. The script is compiled, and never run.
function verdict(text) {
  try { new vm.Script(text); return 'ok'; } catch (error) { return error.message.replace(/\s/g, ' '); }
}

function tokens(text, ecmaVersion) {
  const onToken = [];
  try { acorn.parse(text, { ecmaVersion, onToken, allowHashBang: true }); return onToken; } catch { return null; }
}

let seed = 1;
const below = bound => (seed = seed * 48271 % 2147483647) % bound;

// Adds, drops or moves a token or a line break.
function mutant(text, all) {
  const at = below(all.length - 1), { start, end } = all[at];
  const other = all[below(all.length - 1)], near = all[Math.min(at + 2 + below(3), all.length - 1)].start;
  const lineEnd = text.indexOf('\n', end);
  const insert = (into, place, piece) => into.slice(0, place) + piece + into.slice(place);
  const drop = (from, first, last) => from.slice(0, first) + ' ' + from.slice(last);
  switch (below(lineEnd < 0 ? 4 : 6)) {
    case 0: return insert(text, start, ` ${text.slice(other.start, other.end)} `);
    case 1: return drop(text, start, end);
    case 2: return drop(insert(text, near, ` ${text.slice(start, end)} `), start, end);
    case 3: return insert(text, start, '\n');
    case 4: return drop(text, lineEnd, lineEnd + 1);
    default: return insert(drop(text, lineEnd, lineEnd + 1), start, '\n');
  }
}

const lines = [], originals = [];
// Node also knows later editions, such as class fields. A script that needs one is left out.
function add(kind, text) {
  if (!tokens(text, 2020) && tokens(text, 'latest')) return false;
  const name = `${kind}-${lines.length}.js`;
  fs.writeFileSync(path.join(output, name), text);
  return lines.push(`${name}\t${verdict(text)}\n`);
}

for (const text of scripts('node_modules')) {
  const all = add('script', text) && text.length < 20000 && tokens(text, 2020);
  if (all && all.length > 100) originals.push([text, all]);
}
for (let count = 0; count < MUTANTS;) {
  if (add('mutant', mutant(...originals[below(originals.length)]))) count++;
}
fs.writeFileSync(path.join(output, 'verdicts.tsv'), lines.join(''));
