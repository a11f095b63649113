// Requests to the server. Whatever goes wrong comes back as a reply with an `error`.

export const fault = (text, hint = "") => ({ error: { severity: "error", kind: "fault", text, hint } });

export const start = await (await fetch("/api/start")).json();

export async function request(task, work, signal) {
  const body = new Blob([JSON.stringify(work)], { type: "application/json" });
  if (body.size > start.limits.bytes) {
    const text = `the texts are larger than ${start.limits.bytes >> 10} KB together`;
    return fault(text, "use the command line");
  }
  try {
    return await (await fetch(`/api/${task}`, { method: "POST", body, signal })).json();
  } catch {
    return fault("the server does not answer", "is transrun serve still running?");
  }
}
