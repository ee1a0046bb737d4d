/** The start of what an instrument sent, as plain ASCII. */
export function printable(reply: string, mostCharacters = 60): string {
  return reply.slice(0, mostCharacters).replace(/[^ -~]/g, '?');
}
