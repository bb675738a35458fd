/** All reading and writing of users' files. */
import {
  chmodSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { decodeText, encodeText, encodingOf } from "../formats/encoding";
import { LIMITS } from "../formats/limits";
import { numeral } from "../formats/wording";
import { errorIn, InputError } from "./errors";

const TOO_LARGE = `larger than ${numeral(LIMITS.fileBytes / 1e6)} MB`;
const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "There is no such file or folder.",
  ENOTDIR: "There is no such file or folder.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "Permission is denied.",
  EPERM: "Permission is denied.",
  ENOSPC: "The disk is full.",
  ERR_BUFFER_TOO_LARGE: `Unpacked, this file is ${TOO_LARGE}.`,
  Z_BUF_ERROR: "This gzip file is cut short.",
  Z_DATA_ERROR: "This gzip file is damaged.",
};

function explain(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return errorIn(path, CAUSES[code] ?? message);
}

/** The same for every path to one file. */
export function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function readBytes(path: string): Uint8Array {
  if (statSync(path).size > LIMITS.fileBytes) throw errorIn(path, `This file is ${TOO_LARGE}.`);
  const bytes = readFileSync(path);
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return isGzip ? gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes }) : bytes;
}

/** The files of one job. An editor's unsaved buffers stand in for what is on disk. */
export class Files {
  /** Absolute paths of all that was read or looked for, so that an editor knows when to run again. */
  readonly touched = new Set<string>();
  /** Globs that were expanded and modules that were searched for: a new file may change what they find. */
  readonly globs = new Set<string>();
  readonly sought = new Set<string>();

  constructor(private readonly buffers: Readonly<Record<string, string>> = {}) {}

  /** The same files, for reading that does not make them inputs of the job. */
  untracked(): Files {
    return new Files(this.buffers);
  }

  /** As `untracked`, with other text in some of the files. */
  edited(texts: ReadonlyMap<string, string>): Files {
    const edited = Array.from(texts, ([path, text]) => [resolve(path), text] as const);
    return new Files({ ...this.buffers, ...Object.fromEntries(edited) });
  }

  unsaved(): string[] {
    return Object.keys(this.buffers);
  }

  exists(path: string): boolean {
    return this.size(path) !== undefined;
  }

  isFolder(path: string): boolean {
    return (
      statusOf(path)?.isDirectory() ?? this.unsaved().some((each) => each.startsWith(resolve(path) + sep))
    );
  }

  /** Undefined if there is no such file. */
  size(path: string): number | undefined {
    const file = this.look(path);
    return typeof file === "string" ? file.length : file?.size;
  }

  /** Changes whenever the file does, and costs no reading. */
  stamp(path: string): string | undefined {
    const file = this.look(path);
    return typeof file === "object" ? `${file.ino} ${file.size} ${file.mtimeMs} ${file.ctimeMs}` : file;
  }

  private look(path: string): string | Stats | undefined {
    this.touched.add(resolve(path));
    if (Object.hasOwn(this.buffers, resolve(path))) return this.buffers[resolve(path)];
    const status = statusOf(path);
    return status?.isFile() ? status : undefined;
  }

  read(path: string): string {
    this.touched.add(resolve(path));
    if (Object.hasOwn(this.buffers, resolve(path))) return this.buffers[resolve(path)];
    try {
      return decodeText(readBytes(path));
    } catch (error) {
      throw explain(path, error);
    }
  }

  /** Writes a new version of a file in the encoding that it has on disk, packed if the new name says so. */
  writeLike(original: string, path: string, text: string): void {
    const bytes = encodeText(
      text,
      encodingOf(statusOf(original)?.isFile() ? readBytes(original) : Buffer.of()),
    );
    this.write(path, /\.gz$/i.test(path) ? gzipSync(bytes) : bytes);
  }

  /** Fails unless the file on disk holds just this text, so that an edited copy can take its place and lose nothing. */
  checkUnchanged(path: string, text: string): void {
    try {
      const bytes = readBytes(path);
      if (decodeText(bytes) !== text)
        throw errorIn(path, "This file is not as it was read, so it is not replaced.");
      if (Buffer.compare(encodeText(text, encodingOf(bytes)), bytes) !== 0)
        throw errorIn(path, "Some of this file's bytes are not text, so it is not replaced.");
    } catch (error) {
      throw explain(path, error);
    }
  }

  /** Fails early, before the work whose result would have nowhere to go. */
  checkOutput(path: string): void {
    try {
      if (!statSync(dirname(path)).isDirectory()) throw errorIn(path, CAUSES.ENOENT!);
      const target = statSync(path, { throwIfNoEntry: false, bigint: true });
      if (target?.isDirectory()) throw errorIn(path, CAUSES.EISDIR!);
      for (const input of this.touched) {
        const source = target && statusOf(input) && statSync(input, { bigint: true });
        if (input === resolve(path) || (source && source.dev === target.dev && source.ino === target.ino)) {
          throw errorIn(path, "This is an input of the job. Choose another name for the output.");
        }
      }
    } catch (error) {
      throw explain(path, error);
    }
  }

  makeFolder(path: string): void {
    try {
      mkdirSync(path, { recursive: true });
    } catch (error) {
      throw explain(path, error);
    }
  }

  /** For a file of our own making, if it is there. */
  remove(path: string): void {
    try {
      rmSync(path, { force: true });
    } catch (error) {
      throw explain(path, error);
    }
  }

  /** Replaces the file in one step, so that a crash leaves the old one whole. */
  write(path: string, text: string | Uint8Array): void {
    this.checkOutput(path);
    const old = statSync(path, { throwIfNoEntry: false });
    const target = old ? realpathSync(path) : path;
    const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
    try {
      // A device or a pipe must be written to, not replaced.
      if (old && !old.isFile()) return writeFileSync(path, text);
      writeFileSync(temporary, text, { flag: "wx" });
      if (old) chmodSync(temporary, old.mode);
      renameSync(temporary, target);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw explain(path, error);
    }
  }
}
