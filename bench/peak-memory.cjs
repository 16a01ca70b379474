// Loaded before a command, to tell on standard error its processor time in milliseconds and its peak memory in kilobytes.
process.on('exit', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.error(`\n${(userCPUTime + systemCPUTime) / 1000}\n${maxRSS}`);
});
