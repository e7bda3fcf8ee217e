// The Share button. Streamlit runs this file by itself, so it can import nothing.
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;
const COPIED = "Link copied.";
const BY_HAND = "Copy this link.";
const LOCAL = " This address works on this machine only. For a class, start Optiscope with --host and open it at its network address.";

async function copy(field) {
  field.select();
  // navigator.clipboard is missing on plain http, and may be refused elsewhere.
  const written = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
  return written || document.execCommand("copy");
}

export default function ({ data, parentElement }) {
  let host = parentElement.querySelector(".share");
  if (!host) {
    host = parentElement.appendChild(document.createElement("div"));
    host.className = "share";
    host.innerHTML = `<button title="Copy a link to this run">Share</button>
      <div popover><p role="status"></p><input readonly aria-label="Link to this run"></div>`;
  }
  host.dataset.query = data.query;
  const [button, box, status, field] = host.querySelectorAll("*");
  button.onclick = async () => {
    const step = data.at_step ? +document.querySelector(".live-main").dataset.step : 0;
    // Before the long parts, where a cut would lose it unnoticed.
    const query = step ? data.query.replace("&instance=", `&step=${step}&instance=`) : data.query;
    field.value = `${location.origin}${location.pathname}?${query}`;
    box.style.top = `${button.getBoundingClientRect().bottom + 6}px`;
    box.showPopover();
    const outcome = (await copy(field)) ? COPIED : BY_HAND;
    status.textContent = outcome + (LOOPBACK.test(location.hostname) ? LOCAL : "");
  };
  // The field must not keep the focus, and with it the transport's keys, once it is out of date.
  field.onblur = () => box.hidePopover();
}
