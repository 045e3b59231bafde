import { aliasLink } from './checks/alias-link.js';
import { ambiguousLink } from './checks/ambiguous-link.js';
import { brokenAnchor } from './checks/broken-anchor.js';
import { brokenLink } from './checks/broken-link.js';
import { conflictMarker } from './checks/conflict-marker.js';
import { encoding } from './checks/encoding.js';
import { missingSource } from './checks/missing-source.js';
import { orphan } from './checks/orphan.js';
import { partlyRead } from './checks/partly-read.js';
import { skillFormat } from './checks/skill-format.js';
import { sourceChanged } from './checks/source-changed.js';
import { tablePipe } from './checks/table-pipe.js';
import { taskCycle } from './checks/task-cycle.js';
import { unapprovedTag } from './checks/unapproved-tag.js';
import { unsafePath } from './checks/unsafe-path.js';
import { bulkChange } from './checks/bulk-change.js';
import { codeLink } from './checks/code-link.js';
import { contradiction } from './checks/contradiction.js';
import { duplicate } from './checks/duplicate.js';
import { injection } from './checks/injection.js';
import { personalData } from './checks/personal-data.js';
import { secret } from './checks/secret.js';
import { skillPolicy } from './checks/skill-policy.js';
import { unverifiedQuote } from './checks/unverified-quote.js';
import { approvedTag } from './hard/approved-tag.js';
import { codeLength } from './hard/code-length.js';
import { listedInIndex } from './hard/listed-in-index.js';
import { logsOnlyGrow } from './hard/logs-only-grow.js';
import { noBinaries } from './hard/no-binaries.js';
import { nothingDeleted } from './hard/nothing-deleted.js';
import { pageLength } from './hard/page-length.js';
import { protectedInstructions } from './hard/protected-instructions.js';
import { protectedScaffolding } from './hard/protected-scaffolding.js';
import { protectedSettings } from './hard/protected-settings.js';
import { sourcesUnchanged } from './hard/sources-unchanged.js';
import { tagForm } from './hard/tag-form.js';
import { uniqueTitles } from './hard/unique-titles.js';
import { updatedDate } from './hard/updated-date.js';
import { validFrontmatter } from './hard/valid-frontmatter.js';
import { confidenceNeedsSources } from './soft/confidence-needs-sources.js';
import { decisionSections } from './soft/decision-sections.js';
import { enoughLinks } from './soft/enough-links.js';
import { logEntryForm } from './soft/log-entry-form.js';
import { oneSourcePerCommit } from './soft/one-source-per-commit.js';
import { pageSize } from './soft/page-size.js';
import { recentLint } from './soft/recent-lint.js';
import { reviewedBeforeActive } from './soft/reviewed-before-active.js';
import { stalePage } from './soft/stale-page.js';
import { summaryLength } from './soft/summary-length.js';
import type { Rule } from './rule.js';

export const RULES: readonly Rule[] = [
  sourcesUnchanged,
  validFrontmatter,
  approvedTag,
  pageLength,
  codeLength,
  uniqueTitles,
  updatedDate,
  listedInIndex,
  tagForm,
  noBinaries,
  protectedSettings,
  protectedInstructions,
  protectedScaffolding,
  nothingDeleted,
  logsOnlyGrow,
  oneSourcePerCommit,
  pageSize,
  enoughLinks,
  summaryLength,
  logEntryForm,
  decisionSections,
  recentLint,
  stalePage,
  confidenceNeedsSources,
  reviewedBeforeActive,
  aliasLink,
  ambiguousLink,
  brokenAnchor,
  brokenLink,
  conflictMarker,
  encoding,
  missingSource,
  orphan,
  partlyRead,
  skillFormat,
  sourceChanged,
  tablePipe,
  taskCycle,
  unapprovedTag,
  unsafePath,
  bulkChange,
  codeLink,
  contradiction,
  duplicate,
  injection,
  personalData,
  secret,
  skillPolicy,
  unverifiedQuote,
];
