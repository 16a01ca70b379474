// Loaded before a command, to print its peak memory in kilobytes when it ends.
process.on('exit', () => require('node:fs').writeSync(2, `${process.resourceUsage().maxRSS}\n`));
