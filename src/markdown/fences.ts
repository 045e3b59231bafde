export interface NumberedLine {
  line: number;
  text: string;
}

/** For line-based files such as the log and the taxonomy, which are not worth a full parse. */
export function linesOutsideFences(lines: readonly string[]): NumberedLine[] {
  const outside: NumberedLine[] = [];
  let open: string | undefined;
  lines.forEach((text, index) => {
    const [, fence, info] = /^ {0,3}(`{3,}(?!.*`)|~{3,})(.*)/.exec(text) ?? [];
    if (open === undefined && fence === undefined) outside.push({ line: index + 1, text });
    else if (open === undefined) open = fence;
    else if (fence?.startsWith(open) && info?.trim() === '') open = undefined;
  });
  return outside;
}

/** The marker that would close a fence which these lines leave open. */
export function openFence(lines: readonly string[]): string | undefined {
  if (linesOutsideFences([...lines, '']).at(-1)?.line === lines.length + 1) return undefined;
  const markers = new Set(lines.flatMap((line) => /^ {0,3}(`{3,}|~{3,})/.exec(line)?.[1] ?? []));
  return [...markers].find(
    (marker) => linesOutsideFences([...lines, marker, '']).at(-1)?.line === lines.length + 2,
  );
}
