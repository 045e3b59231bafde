/// <reference types="node" preserve="true" />
export { VaultError, type ErrorCode } from './errors.js';
export type { Input, Result } from './operations/all.js';
export { initVault, openVault, type Vault } from './operations/library.js';
export type { Finding } from './rules/finding.js';
