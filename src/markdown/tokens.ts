/** Errs high for the tokenizers in common use, so that a pack fits whichever reads it. */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (const [piece] of text.matchAll(/[A-Z]?[a-z]+|[A-Z]+|\d+| +|[^]/gu)) {
    if (/^[A-Z]?[a-z]/.test(piece)) tokens += Math.ceil(piece.length / 3.5);
    else if (/^[A-Z\d]/.test(piece)) tokens += Math.ceil((piece.length + 1) / 2);
    else if (piece.startsWith(' ')) tokens += Math.ceil((piece.length - 1) / 4);
    else tokens += Math.max(1, Buffer.byteLength(piece) - 1);
  }
  return Math.max(tokens, Math.ceil(text.length / 3.5));
}
