// This file takes the two kinds of lock that xBase programs use: byte ranges through fcntl, and flock on opening. Node
// has neither.
import { statfsSync } from 'node:fs';
import { UserError } from '../../base/user-error.ts';
import { loadKoffi } from './load-koffi.ts';

/** Describes a run of bytes to lock, which may lie far past the end of the file. */
export interface ByteRange {
  /** `start` counts from here, for a range that lies too far out for one number to hold its place exactly. */
  readonly base?: number | undefined;
  readonly start: number;
  readonly length: number;
  /** Even a writer takes this range as a shared lock. */
  readonly isShared?: true;
}

/** Holds a descriptor to lock, with its file's path for messages. */
export interface LockableFile {
  readonly path: string;
  readonly descriptor: number;
}

/** Says whether a file is open in just one place or in more, or else why the system does not tell. */
export type LeaseAnswer = 'alone' | 'open' | 'not owner' | 'network' | 'unsupported';

interface SystemCalls {
  readonly fcntl: (
    descriptor: number,
    command: number,
    ...argument: ['void *', Buffer] | ['int', number]
  ) => number;
  readonly dup3: (from: number, to: number, flags: number) => number;
  readonly flock: (descriptor: number, operation: number) => number;
  readonly errno: () => number;
}

/**
 * These are Linux's numbers for open file description locks, and the layout of its 64-bit `struct flock`. These locks
 * belong to the open file and not to the process, so closing another descriptor does not drop them. They still conflict
 * with the classic ones of other programs.
 */
const FCNTL = { setSignal: 10, test: 36, set: 37, lease: 1024, shared: 0, exclusive: 1, free: 2 };
const LOCK = { size: 32, typeAt: 0, startAt: 8, lengthAt: 16 };
const FLOCK = { shared: 1, exclusive: 2, none: 8, withoutWaiting: 4 };
const ERRORS = { again: 11, access: 13 };
const IN_THE_WAY = [ERRORS.again, ERRORS.access];
const CLOSE_ON_EXEC = 0x80000;
const SIGURG = 23;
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
      dup3: system.func('dup3', 'int', ['int', 'int', 'int']) as SystemCalls['dup3'],
      errno: () => koffi.errno(),
    };
  } catch {
    return new UserError(`${refusal}: the koffi package did not load. Install dbfdesk again.`);
  }
}

/** Tells whether this system can take locks. Without them, tables can be read but not written. */
export function canLock(): boolean {
  return !((loaded ??= load()) instanceof UserError);
}

function system(): SystemCalls {
  loaded ??= load();
  if (loaded instanceof UserError) throw loaded;
  return loaded;
}

/**
 * Reads a lock call's result. Gives false when another program is in the way, and throws if the disk allows no locks.
 */
function wasGranted(result: number, { path }: LockableFile): boolean {
  if (result === 0) return true;
  const cause = system().errno();
  if (IN_THE_WAY.includes(cause)) return false;
  throw new UserError(
    `Cannot lock ${path}: its disk does not allow locks. Work on the server that holds it.`,
  );
}

function lockOf(type: number, { base = 0, start, length }: ByteRange): Buffer {
  const lock = Buffer.alloc(LOCK.size);
  lock.writeInt16LE(type, LOCK.typeAt);
  lock.writeBigInt64LE(BigInt(base) + BigInt(start), LOCK.startAt);
  lock.writeBigInt64LE(BigInt(length), LOCK.lengthAt);
  return lock;
}

/**
 * Locks or frees a range without waiting, and gives false if another program is in the way. A lock lasts until it is
 * freed or the file is closed.
 */
export function lockBytes(
  file: LockableFile,
  range: ByteRange,
  mode: 'shared' | 'exclusive' | 'free',
): boolean {
  const type = mode === 'exclusive' && range.isShared ? FCNTL.shared : FCNTL[mode];
  return wasGranted(system().fcntl(file.descriptor, FCNTL.set, 'void *', lockOf(type, range)), file);
}

/** Gives a lock that another program holds within the range, if there is one. */
export function lockWithin(file: LockableFile, range: ByteRange): ByteRange | undefined {
  const lock = lockOf(FCNTL.exclusive, range);
  wasGranted(system().fcntl(file.descriptor, FCNTL.test, 'void *', lock), file);
  if (lock.readInt16LE(LOCK.typeAt) === FCNTL.free) return undefined;
  return {
    base: range.base,
    start: Number(lock.readBigInt64LE(LOCK.startAt) - BigInt(range.base ?? 0)),
    length: Number(lock.readBigInt64LE(LOCK.lengthAt)),
  };
}

function isOnNetwork(path: string): boolean {
  return NETWORK_FILE_SYSTEMS.includes(statfsSync(path).type >>> 0);
}

/**
 * Declares how the file is in use, as USE SHARED and USE EXCLUSIVE do. It never waits, and gives false if another
 * program is in the way.
 */
export function lockOpening(file: LockableFile, mode: 'shared' | 'exclusive' | 'none'): boolean {
  if (isOnNetwork(file.path)) return true;
  return wasGranted(system().flock(file.descriptor, FLOCK[mode] | FLOCK.withoutWaiting), file);
}

/**
 * Asks for a write lease, which the system grants only if the file is open nowhere else, and gives it back at once.
 * While a lease is held, everybody who opens the file has to wait.
 */
export function tryLease({ path, descriptor }: LockableFile): LeaseAnswer {
  if (isOnNetwork(path)) return 'network';
  const { fcntl, errno } = system();
  // If somebody opens the file at that moment, the holder gets SIGIO, which would end it. SIGURG is ignored.
  if (fcntl(descriptor, FCNTL.setSignal, 'int', SIGURG) !== 0) return 'unsupported';
  if (fcntl(descriptor, FCNTL.lease, 'int', FCNTL.exclusive) === 0) {
    fcntl(descriptor, FCNTL.lease, 'int', FCNTL.free);
    return 'alone';
  }
  const cause = errno();
  return cause === ERRORS.again ? 'open' : cause === ERRORS.access ? 'not owner' : 'unsupported';
}

/** Ends the opening that `file`'s descriptor stands for, and makes the descriptor stand for that of `target`. */
export function redirect(file: LockableFile, target: LockableFile): void {
  if (system().dup3(target.descriptor, file.descriptor, CLOSE_ON_EXEC) < 0)
    throw new UserError(`Cannot open ${file.path} anew. Close the table and open it again.`, 'outOfReach');
}
