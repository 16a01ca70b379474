// The two kinds of lock that xBase programs take: byte ranges through fcntl, and flock on opening. Node has neither.
import { statfsSync } from 'node:fs';
import { UserError } from '../user-error.ts';
import { loadKoffi } from './load-koffi.ts';

export interface ByteRange {
  readonly start: number;
  readonly length: number;
}

export interface LockableFile {
  readonly path: string;
  readonly descriptor: number;
}

interface SystemCalls {
  readonly fcntl: (descriptor: number, command: number, type: 'void *', lock: Buffer) => number;
  readonly flock: (descriptor: number, operation: number) => number;
  readonly errno: () => number;
}

/**
 * Linux's numbers, and its 64-bit `struct flock`. These locks belong to the open file and not to the process, so
 * closing another descriptor does not drop them. They still conflict with the classic ones of other programs.
 */
const FCNTL = { test: 36, set: 37, shared: 0, exclusive: 1, free: 2 };
const LOCK = { size: 32, typeAt: 0, startAt: 8, lengthAt: 16 };
const FLOCK = { shared: 1, exclusive: 2, none: 8, withoutWaiting: 4 };
/** EAGAIN and EACCES. */
const IN_THE_WAY = [11, 13];
const PROCESSORS = ['x64', 'arm64', 'riscv64', 'loong64'];
/** NFS and the SMB clients turn flock into a lock on every byte, which would stop other programs' record locks. */
const NETWORK_FILE_SYSTEMS = [0x6969, 0x517b, 0xff534d42, 0xfe534d42];

let loaded: SystemCalls | UserError | undefined;

function load(): SystemCalls | UserError {
  const refusal = 'Tables cannot be changed here, because they cannot be locked';
  if (process.platform !== 'linux' || !PROCESSORS.includes(process.arch))
    return new UserError(`${refusal}. That needs 64-bit Linux.`);
  try {
    const koffi = loadKoffi();
    const system = koffi.load(null);
    return {
      fcntl: system.func('fcntl', 'int', ['int', 'int', '...']) as SystemCalls['fcntl'],
      flock: system.func('flock', 'int', ['int', 'int']) as SystemCalls['flock'],
      errno: () => koffi.errno(),
    };
  } catch {
    return new UserError(`${refusal}: the koffi package did not load. Install dbfdesk again.`);
  }
}

/** Reading goes on without locks; writing does not. */
export function canLock(): boolean {
  return !((loaded ??= load()) instanceof UserError);
}

function system(): SystemCalls {
  loaded ??= load();
  if (loaded instanceof UserError) throw loaded;
  return loaded;
}

/** False when another program is in the way. */
function wasGranted(result: number, { path }: LockableFile): boolean {
  if (result === 0) return true;
  const cause = system().errno();
  if (IN_THE_WAY.includes(cause)) return false;
  throw new UserError(
    `Cannot lock ${path}: its disk does not allow locks. Work on the server that holds it.`,
  );
}

function lockOf(type: number, { start, length }: ByteRange): Buffer {
  const lock = Buffer.alloc(LOCK.size);
  lock.writeInt16LE(type, LOCK.typeAt);
  lock.writeBigInt64LE(BigInt(start), LOCK.startAt);
  lock.writeBigInt64LE(BigInt(length), LOCK.lengthAt);
  return lock;
}

/** Never waits. The lock lasts until it is freed or the file is closed. */
export function lockBytes(
  file: LockableFile,
  range: ByteRange,
  mode: 'shared' | 'exclusive' | 'free',
): boolean {
  return wasGranted(system().fcntl(file.descriptor, FCNTL.set, 'void *', lockOf(FCNTL[mode], range)), file);
}

/** A lock that another holds within the range, if there is one. */
export function lockWithin(file: LockableFile, range: ByteRange): ByteRange | undefined {
  const lock = lockOf(FCNTL.exclusive, range);
  wasGranted(system().fcntl(file.descriptor, FCNTL.test, 'void *', lock), file);
  if (lock.readInt16LE(LOCK.typeAt) === FCNTL.free) return undefined;
  return {
    start: Number(lock.readBigInt64LE(LOCK.startAt)),
    length: Number(lock.readBigInt64LE(LOCK.lengthAt)),
  };
}

export function isOnNetwork(path: string): boolean {
  return NETWORK_FILE_SYSTEMS.includes(statfsSync(path).type >>> 0);
}

/** Declares how the file is in use, as USE SHARED and USE EXCLUSIVE do. Never waits. */
export function lockOpening(file: LockableFile, mode: 'shared' | 'exclusive' | 'none'): boolean {
  if (isOnNetwork(file.path)) return true;
  return wasGranted(system().flock(file.descriptor, FLOCK[mode] | FLOCK.withoutWaiting), file);
}
