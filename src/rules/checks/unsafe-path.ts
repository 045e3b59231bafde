import { MODES } from '../../git/trees.js';
import { folderOf } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';
import { defineRule } from '../rule.js';

const UNPORTABLE: [RegExp, string][] = [
  [
    /[<>:"|?*\\\p{Cc}]/u,
    'Windows allows none of < > : " | ? * \\ or a control character in a name',
  ],
  [/[. ](\/|$)/, 'Windows drops a dot or space at the end of a name'],
  [
    /(^|\/)(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.[^/]*)?(\/|$)/i,
    'Windows keeps this name for a device',
  ],
  [/(^|\/)(\.git|git~1)(\/|$)/i, 'git keeps this name for itself'],
  [/\ufffd/, 'the name is not UTF-8, which macOS requires'],
];

export const unsafePath = defineRule({
  id: 'unsafe-path',
  severity: 'error',
  summary:
    'No symbolic links, and no names that collide by case or that another system cannot check out.',
  why: 'A link can lead out of the vault, and one bad name stops a teammate from cloning it.',
  checkFile({ path, vault, report }) {
    if (vault.files.get(path)?.mode === MODES.symlink) {
      report({
        subject: 'link',
        message: 'This is a symbolic link. Put the file itself here, or link to it from a page.',
      });
    }
    const tooLong =
      path.length > 63 && path.split('/').some((name) => Buffer.byteLength(name) > 255);
    const cause = tooLong
      ? 'a name may have at most 255 bytes'
      : UNPORTABLE.find(([pattern]) => pattern.test(path))?.[1];
    if (cause)
      report({
        subject: 'name',
        message: `Not every system can check this path out: ${cause}. Rename it.`,
      });
    const twin = collision(vault, path);
    if (twin !== undefined) {
      const message = `This path collides with ${twin} on macOS or Windows, which ignore letter case and normal form. Rename one.`;
      report({ subject: 'collision', message });
    }
  },
  examples: {
    valid: [
      {
        name: 'spaces and other scripts',
        files: { 'raw/r\u00e9sum\u00e9 \u65e5\u672c.md': 'A.\n', 'wiki/console.md': 'B.\n' },
      },
    ],
    invalid: [
      { name: 'a symbolic link', files: { 'wiki/secret.md': { link: '../../secret.md' } } },
      { name: 'a colon', files: { 'wiki/plan: two.md': 'A.\n' } },
      { name: 'a device name', files: { 'wiki/aux.md': 'A.\n' } },
      {
        name: 'names that differ by case',
        files: { 'raw/Notes.md': 'A.\n', 'raw/notes.md': 'B.\n' },
      },
      {
        name: 'folders that differ by case',
        files: { 'wiki/Concepts/a.md': 'A.\n', 'wiki/concepts/b.md': 'B.\n' },
      },
    ],
  },
});

function collision({ resolver }: View, path: string): string | undefined {
  const [file] = resolver.sameButForCase(path);
  if (file !== undefined) return file;
  return resolver.respeltFolder(folderOf(path)) ?? resolver.foldersLike(`${path}/`)[0];
}
