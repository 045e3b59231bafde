// The notices that must travel with the packages that are built into dist/.
import { readdirSync, readFileSync } from 'node:fs';

/** `hono` for `hono/cookie`, and `@a/b` for `@a/b/c`. */
export const packageOf = (path) => /^(?:@[^/]+\/)?[^/]+/.exec(path)[0];

export function licencesOf(files) {
  const folders = [...files].flatMap((file) => {
    const [, modules, rest] = /^(.*node_modules\/)(.+)/.exec(file) ?? [];
    return modules && !modules.includes(':') ? modules + packageOf(rest) : [];
  });
  return [...new Set(folders)].sort().map(noticeOf).join('\n');
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => `${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`);
  return [`==== ${name} ${version} (${license ?? 'see below'})\n`, ...texts].join('\n');
}
