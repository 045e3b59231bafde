import { isCombined, versionOf } from './change.js';
import { guardAmong } from './guarded.js';
import { howToOverride } from './overrides.js';
import type { Rule } from './rule.js';

/** The check shared by the rules that protect files. */
export function protect(
  names: readonly string[],
): Pick<Rule, 'severity' | 'override' | 'checkChange'> {
  return {
    severity: 'error',
    override: 'protected',
    async checkChange({ change, report }) {
      for (const file of change.files) {
        const path = guardAmong(names, file.path) ? file.path : file.from;
        const guard = guardAmong(names, path);
        if (guard === undefined || (await isCombined(change, path))) continue;
        const advice = change.unstaged ? 'the hook will refuse it' : 'undo that';
        const message = `${guard} is protected, and this file was ${file.kind}: ${advice}. ${howToOverride('protected')}`;
        // Before it is staged, a person may be trying a new setting out.
        report({ path, subject: versionOf(change, path), message, mild: change.unstaged });
      }
    },
  };
}
