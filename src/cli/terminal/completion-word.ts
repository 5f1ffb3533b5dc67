/** The word that the completion scripts call back with. It is no command, so `--help` leaves it out. */
export const COMPLETE = "__complete";
