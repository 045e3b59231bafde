import { fold } from '../markdown/words.js';
import { isCombined, versionOf } from './change.js';
import { howToOverride } from './overrides.js';
import type { Rule } from './rule.js';

/** The check shared by the rules that protect files. A name ending in a slash is a folder. */
export function protect(...names: string[]): Pick<Rule, 'severity' | 'override' | 'checkChange'> {
  // On a disk that ignores case, `.Vault/` is the same folder.
  const guardOf = (path: string): string | undefined =>
    names.find((name) =>
      name.endsWith('/') ? fold(path).startsWith(fold(name)) : fold(path) === fold(name),
    );
  return {
    severity: 'error',
    override: 'protected',
    async checkChange({ change, report }) {
      for (const file of change.files) {
        const path = guardOf(file.path) ? file.path : file.from;
        const guard = guardOf(path);
        if (guard === undefined || (await isCombined(change, path))) continue;
        const advice = change.unstaged ? 'the hook will refuse it' : 'undo that';
        const message = `${guard} is protected, and this file was ${file.kind}: ${advice}. ${howToOverride('protected')}`;
        // Before it is staged, a person may be trying a new setting out.
        report({ path, subject: versionOf(change, path), message, mild: change.unstaged });
      }
    },
  };
}
