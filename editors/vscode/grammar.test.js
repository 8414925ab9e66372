// Holds the grammar to qscm's tokens, on the project's own source.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const oniguruma = require('vscode-oniguruma');
const { Registry } = require('vscode-textmate');

const project = path.join(__dirname, '../..');
const engine = fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm'));
const loading = new Registry({
  onigLib: oniguruma.loadWASM(engine).then(() => oniguruma),
  loadGrammar: async () => require('./qscm.tmLanguage.json'),
}).loadGrammar('source.qscm');

async function tokenize(source) {
  const grammar = await loading;
  let state = null;
  return source.split('\n').flatMap((line, index) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scope: scopes.at(-1),
      line: index + 1,
      startsLine: startIndex === 0,
    }));
  });
}

function sourcesIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? sourcesIn(file) : file.endsWith('.qscm') ? [file] : [];
  });
}

test('a character opens and closes nothing', async () => {
  const tokens = await tokenize('(if #( #; #" "a\\"\n;" ## -1.5 x1 1x) ; )');
  const coloured = tokens.filter(({ scope }) => scope !== 'source.qscm');
  assert.deepStrictEqual(
    coloured.map(({ text, scope }) => `${text} ${scope.split('.')[0]}`).join(', '),
    '( punctuation, if keyword, #( constant, #; constant, #" constant, " string, a string, \\" constant, ' +
      '; string, " string, ## constant, -1.5 constant, x1 meta, 1x invalid, ) punctuation, ; ) comment'
  );
});

test('it never loses its place in our own source', async () => {
  const files = ['qscm', 'examples', 'benches', 'tests/std'].flatMap((it) => sourcesIn(path.join(project, it)));
  assert.ok(files.length > 100);
  for (const file of files) {
    let depth = 0;
    for (const { scope, line, startsLine } of await tokenize(fs.readFileSync(file, 'utf8'))) {
      const opens = scope.includes('parens.begin');
      assert.ok(!scope.startsWith('invalid') && !(opens && startsLine && depth), `${file}:${line}`);
      depth += opens - scope.includes('parens.end');
      assert.ok(depth >= 0, `${file}:${line}`);
    }
    assert.strictEqual(depth, 0, file);
  }
});
