import { messageOf } from '../../../errors.js';
import { damaged, type Extracted, passwordProtected, Refusal } from '../extracted.js';
import { supplyBuiltIns } from './built-ins.js';
import { CharacterMaps } from './character-maps.js';
import type { Face, Page } from './layout.js';
import { type PdfDocument, readPage } from './pages.js';
import { renderPages } from './render.js';

export async function readPdf(bytes: Buffer): Promise<Extracted> {
  const maps = new CharacterMaps();
  const document = await open(bytes, maps);
  try {
    const { pages, failures } = await readPages(document);
    const total = document.numPages;
    const blank = pages.filter((page) => !hasText(page)).length;
    if (blank === pages.length) throw withoutText(failures, maps.missing);

    const notices = [
      blank > 0 &&
        `${blank} of ${total} pages ${blank === 1 ? 'has' : 'have'} no text. If scanned, run OCR on the file.`,
      failures.length > 0 &&
        `${failures.length} of ${total} pages could not be read. Download or export the file again.`,
      maps.missing.size > 0 && `Some text was left out: it ${unmapped(maps.missing)}`,
    ].filter((notice) => notice !== false);
    return { markdown: renderPages(pages), title: await titleOf(document), notices };
  } finally {
    await document.loadingTask.destroy();
  }
}

async function open(bytes: Buffer, maps: CharacterMaps): Promise<PdfDocument> {
  supplyBuiltIns();
  const { getResolvedPDFJS } = await import('unpdf');
  const { getDocument } = await getResolvedPDFJS();
  const task = getDocument({
    // A copy, because pdf.js takes over the memory it is given.
    data: new Uint8Array(bytes),
    verbosity: 0,
    maxImageSize: 1,
    disableFontFace: true,
    fontExtraProperties: true,
    useSystemFonts: true,
    useWasm: false,
    useWorkerFetch: false,
    cMapPacked: false,
    BinaryDataFactory: class {
      fetch({ kind, filename }: { kind: string; filename: string }): Promise<Uint8Array> {
        const map = kind === 'cMapUrl' ? maps.find(filename) : undefined;
        return map
          ? Promise.resolve(map)
          : Promise.reject(new Error(`${filename} is not available`));
      }
    },
  });
  try {
    return await task.promise;
  } catch (error) {
    await task.destroy();
    const isLocked = error instanceof Error && error.name === 'PasswordException';
    throw isLocked ? passwordProtected() : damaged('PDF', messageOf(error));
  }
}

async function readPages(document: PdfDocument): Promise<{ pages: Page[]; failures: string[] }> {
  const faces = new Map<string, Face>();
  const pages: Page[] = [];
  const failures: string[] = [];
  for (let number = 1; number <= document.numPages; number++) {
    try {
      const page = await document.getPage(number);
      pages.push(await readPage(page, faces));
      page.cleanup();
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  return { pages, failures };
}

/** A page number alone does not count: scanners stamp them on. */
function hasText({ lines, turned }: Page): boolean {
  return [...lines, ...turned].some(({ text }) => /\p{L}|\S{5}|\S \S+ \S/u.test(text));
}

function withoutText([failure]: string[], missingMaps: Set<string>): Refusal {
  if (failure !== undefined) return damaged('PDF', failure);
  if (missingMaps.size > 0) return new Refusal('unreadable', unmapped(missingMaps));
  return new Refusal(
    'unreadable',
    'has no text, so it is probably scanned. Run OCR on it, for example with ocrmypdf, and use the result.',
  );
}

function unmapped(missingMaps: Set<string>): string {
  return (
    `uses a font with no Unicode mapping of its own (${[...missingMaps].join(', ')}). ` +
    'Print the file to a new PDF, or run OCR on it.'
  );
}

async function titleOf(document: PdfDocument): Promise<string | undefined> {
  const info = (await document.getMetadata().catch(() => undefined))?.info;
  return info && 'Title' in info && typeof info.Title === 'string' ? info.Title : undefined;
}
