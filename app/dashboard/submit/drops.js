// Lets files be dropped anywhere on the page.

export function acceptDrops(onFiles) {
  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  const highlight = (on) => document.body.classList.toggle("dropping", on);
  window.addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  window.addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
  window.addEventListener("drop", (event) => {
    highlight(false);
    // A file field takes what is dropped on it.
    if (!carriesFiles(event) || event.target.matches?.("form input[type=file]")) return;
    event.preventDefault();
    onFiles([...event.dataTransfer.files]);
  });
}
