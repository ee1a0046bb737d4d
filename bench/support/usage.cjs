// Loaded ahead of a timed program, to say on descriptor 3 how much of the CPUs it took.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    process.getBuiltinModule('node:fs').writeSync(3, `${(user + system) / 1e6}`);
  });
}
