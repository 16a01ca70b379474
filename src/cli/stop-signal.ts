import { UserError } from '../base/user-error.ts';
import { printMessage } from './output.ts';

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Turns a signal into an orderly stop, so that a write is taken back at once and not at the next open. */
export async function stoppable<T>(message: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort(new UserError(message));
  const stay = (): void =>
    printMessage('This cannot be suspended, since it may hold locks. Ctrl+C stops it.');
  for (const signal of STOPPING_SIGNALS) process.on(signal, stop);
  process.on('SIGTSTP', stay);
  try {
    return await work(stopper.signal);
  } finally {
    for (const signal of STOPPING_SIGNALS) process.off(signal, stop);
    process.off('SIGTSTP', stay);
  }
}
