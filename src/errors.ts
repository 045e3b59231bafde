/** Stable codes: programs branch on these, so one is never renamed or reused. */
export type ErrorCode =
  | 'ambiguous'
  | 'busy'
  | 'conflict'
  | 'exists'
  | 'forbidden'
  | 'git_failed'
  | 'hook_refused'
  | 'internal'
  | 'invalid_config'
  | 'invalid_input'
  | 'io_failed'
  | 'not_a_vault'
  | 'not_found'
  | 'offline'
  | 'outside_vault'
  | 'provider_failed'
  | 'rate_limited'
  | 'read_only'
  | 'rule_violation'
  | 'stale_content'
  | 'too_large'
  | 'unauthorized'
  | 'unreadable'
  | 'unsupported';

/** The one error type. Its message names the cause and what to do next. */
export class VaultError extends Error {
  override readonly name = 'VaultError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Readonly<Record<string, unknown>> = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** Keeps what the caller was to be told, such as that an earlier write was undone. */
  withNotices(notices: readonly string[]): VaultError {
    if (notices.length === 0) return this;
    return new VaultError(
      this.code,
      this.message,
      { ...this.details, notices },
      { cause: this.cause },
    );
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a failed system call, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  const failedCall = error instanceof Error && 'syscall' in error && 'code' in error;
  return failedCall ? String(error.code) : undefined;
}

export function toVaultError(error: unknown): VaultError {
  if (error instanceof VaultError) return error;
  const full = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(systemCode(error) ?? '');
  if (full)
    return new VaultError(
      'io_failed',
      `The disk is full, so nothing was changed. Make room, and try again. (${messageOf(error)})`,
    );
  return new VaultError(
    systemCode(error) ? 'io_failed' : 'internal',
    messageOf(error),
    {},
    { cause: error },
  );
}

/** The call was understood, and turned down. */
export function isRefusal(code: ErrorCode): boolean {
  return ['rule_violation', 'hook_refused', 'stale_content', 'conflict', 'forbidden'].includes(
    code,
  );
}
