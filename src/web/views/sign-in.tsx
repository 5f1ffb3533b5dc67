import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../parts/button.js";
import { FailureNotice } from "../parts/states.js";
import { api } from "../state/api.js";
import { Failure, needsToken, token } from "../state/http.js";
import { useAction } from "../state/live.js";
import { useTitle } from "../state/router.js";

export function SignIn(): JSX.Element {
  useTitle("Sign in");
  const [typed, setTyped] = useState("");
  const action = useAction();
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(async () => {
      const unknown = new Failure("the server does not know this token", "check it, or ask for a new one");
      // No header can carry other characters, so no token has them.
      if (/[^ -~]/.test(typed)) throw unknown;
      token.set(typed.trim());
      await api.workspace().catch((error) => {
        token.set(null);
        throw Failure.from(error).status === 401 ? unknown : error;
      });
      needsToken.set(false);
    });
  };
  return (
    <main class="sign-in">
      <form class="card stack" onSubmit={submit}>
        <img src="/ui/assets/icon.svg" alt="" width="36" height="36" />
        <div>
          <h1>Sign in</h1>
          <p class="muted">This server asks for an access token. It is kept until you close the tab.</p>
        </div>
        <label class="field">
          Token
          <input
            type="password"
            class="mono"
            required
            autocomplete="current-password"
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        </label>
        <FailureNotice failure={action.failure} />
        <Button look="primary">Sign in</Button>
      </form>
    </main>
  );
}
