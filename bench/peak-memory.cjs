// Loaded before a command, to print its peak memory in megabytes when it ends.
process.on('exit', () => console.error(Math.round(process.resourceUsage().maxRSS / 1024)));
