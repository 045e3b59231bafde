// Released results must keep their keys. A key may be added to results.txt, but never taken out or changed.
import ts from 'typescript';
import { expect, test } from 'vitest';

const KINDS = { text: 'StringLike', number: 'NumberLike', flag: 'BooleanLike' };

test('the keys of every result, and what they hold, are those that are pinned', async () => {
  const { options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys);
  const program = ts.createProgram(['src/index.ts'], options);
  const checker = program.getTypeChecker();

  /** One line for each object: where it lies, and its plain keys. */
  function collect(type, place, found, above) {
    const own = checker.getNonNullableType(type);
    if (above.includes(own) || own.flags & ts.TypeFlags.Never) return;
    const kind = Object.keys(KINDS).find((name) => own.flags & ts.TypeFlags[KINDS[name]]);
    if (kind) {
      const [, parent, key] = /^(.*)\.([^.]*)$/.exec(place);
      found.set(parent, (found.get(parent) ?? new Set()).add(`${key}:${kind}`));
    } else if (own.isUnion()) for (const one of own.types) collect(one, place, found, above);
    else if (checker.isArrayLikeType(own))
      collect(own.getNumberIndexType(), `${place}[]`, found, above);
    else {
      const keys = own.getProperties().map((key) => [key.name, checker.getTypeOfSymbol(key)]);
      if (own.getStringIndexType()) keys.push(['*', own.getStringIndexType()]);
      for (const [name, held] of keys) collect(held, `${place}.${name}`, found, [...above, own]);
    }
  }

  const index = checker.getSymbolAtLocation(program.getSourceFile('src/index.ts'));
  const vault = checker.getExportsOfModule(index).find(({ name }) => name === 'Vault');
  const found = new Map();
  for (const method of checker.getDeclaredTypeOfSymbol(vault).getProperties()) {
    const [call] = checker.getTypeOfSymbol(method).getCallSignatures();
    collect(checker.getAwaitedType(call.getReturnType()), method.name, found, []);
  }
  const lines = Array.from(found, ([place, keys]) => `${place}  ${[...keys].sort().join(' ')}\n`);
  await expect(lines.sort().join('')).toMatchFileSnapshot('results.txt');
});
