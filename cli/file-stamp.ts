/** A time for a file's name, such as `20260102-030405`, in UTC. */
export function fileStamp(time: Date): string {
  return time.toISOString().slice(0, 19).replaceAll(/[-:]/g, '').replace('T', '-');
}
