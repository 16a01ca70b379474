// Forms declare some functions of Windows and of dBASE's own desktop, which mean nothing on a terminal.
import { listed } from '../../base/wording.ts';
import type { CommandEntry } from '../command.ts';
import { BuiltInMethod } from '../values/instance.ts';

/** These functions only paint windows or place the database engine's scratch files, so they can do nothing here. */
const IGNORED_CALLS = ['UpdateWindow', 'LockWindowUpdate', 'InvalidateRect', 'DbiSetPrivateDir'];

/** The command that declares a function of Windows. Only those that can be ignored are accepted. */
export const EXTERN: CommandEntry = {
  usage: 'type name(...) library',
  help: `Declares one of ${listed(IGNORED_CALLS)}, which do nothing here. No other function of Windows can be called`,
  example: ['EXTERN CLOGICAL UpdateWindow(CHANDLE) user32; ? UpdateWindow(1)', '.T.'],
  read(reader, { calls }) {
    const [, type = '', name = ''] = /(\w+)\s+(\w+)\s*\(/.exec(reader.ahead.toUpperCase()) ?? [];
    if (!IGNORED_CALLS.some((one) => one.toUpperCase() === name))
      throw reader.fault('A function of Windows cannot be called here. Leave it out.', 'unsupported');
    reader.rest();
    reader.noEffect(`The function ${name} of Windows`);
    return () => calls.memory.setPublic(name, new BuiltInMethod(() => type === 'CLOGICAL' || 0));
  },
};
