import { get as getHttp } from "node:http";
import { get as getHttps } from "node:https";
import { text } from "node:stream/consumers";
import type { Send } from "./api.js";

/** In place of `fetch`, whose sockets would keep the process alive while a refresh hangs. */
export const sendUnheld: Send = (url, init) =>
  new Promise((resolve, reject) => {
    const get = url.protocol === "https:" ? getHttps : getHttp;
    // A connection of its own: refreshes are far apart, and a pooled one may have been dropped since.
    get(url, { ...init, agent: false }, (response) => {
      resolve({ status: response.statusCode ?? 0, text: () => text(response) });
    })
      .on("socket", (socket) => socket.unref())
      .on("error", reject);
  });
