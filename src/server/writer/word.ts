/** The word that a server starts the CLI with, for its writes. It is no command, so `--help` leaves it out. */
export const WRITE_FOR_SERVER = "__write";
