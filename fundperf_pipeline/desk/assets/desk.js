// A job's page asks how far the job is, and is loaded again once it has ended.
async function follow(progress) {
  const answer = await fetch(location.href, { redirect: "manual" }).catch(() => null);
  if (answer) {
    const now = answer.ok && new DOMParser().parseFromString(await answer.text(), "text/html").getElementById("progress");
    if (!now) return location.reload();
    if (now.innerHTML !== progress.innerHTML) progress.replaceChildren(...now.childNodes);
  }
  setTimeout(follow, answer ? 100 : 2000, progress);
}
const progress = document.getElementById("progress");
if (progress) follow(progress);

// The server refuses a file that is too large without reading it, and so cannot show the form again.
for (const input of document.querySelectorAll("[data-most-mb]")) {
  input.addEventListener("change", () => {
    const isTooLarge = input.files[0]?.size > input.dataset.mostMb * 1e6;
    input.setCustomValidity(isTooLarge ? `The file is larger than ${input.dataset.mostMb} MB. Put it into the inbox folder instead.` : "");
  });
}

// A second click must not send a form twice.
document.addEventListener("submit", event => {
  if (event.target.method === "post" && event.target.dataset.sent) event.preventDefault();
  event.target.dataset.sent = "true";
  setTimeout(() => delete event.target.dataset.sent, 3000);
});
