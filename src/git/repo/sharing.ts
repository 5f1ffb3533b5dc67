import {
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  mkdirSync,
  openSync,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { ifPossible } from "./files.js";

/**
 * Opens one of our files or folders in `.git` to all who may use the folder around it. So a repo that a group
 * shares stays shared, and what root leaves in a user's repo is that user's.
 */
export function share(path: string): void {
  if (process.platform === "win32") return;
  ifPossible(() => {
    const fd = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW);
    try {
      const [own, around] = [fstatSync(fd), statSync(dirname(path))];
      if (own.uid !== process.geteuid?.()) return;
      const mode = own.mode | (around.mode & (own.isDirectory() ? 0o2077 : 0o066));
      if (mode !== own.mode) fchmodSync(fd, mode);
      if (own.uid === 0 && around.uid !== 0) fchownSync(fd, around.uid, around.gid);
    } finally {
      closeSync(fd);
    }
  });
}

export function makeSharedFolder(folder: string): void {
  if (!existsSync(dirname(folder))) makeSharedFolder(dirname(folder));
  mkdirSync(folder, { recursive: true });
  share(folder);
}
