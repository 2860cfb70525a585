/** A title and an address written by a stranger. Only an http or https address becomes a link. */
export function PageLink({ title, url }: { title: string; url: string | null }) {
  const target = webAddress(url);
  return (
    <span class="page">
      {target ? (
        <a href={target.href} target="_blank" rel="noreferrer" dir="auto" title={title}>
          {title}
        </a>
      ) : (
        <span dir="auto" title={title}>
          {title}
        </span>
      )}
      {target && <small>{siteName(target.hostname)}</small>}
    </span>
  );
}

function webAddress(url: string | null) {
  const parsed = url !== null && URL.canParse(url) ? new URL(url) : undefined;
  return parsed && ['http:', 'https:'].includes(parsed.protocol) ? parsed : undefined;
}

const siteName = (host: string) => host.replace(/^www\.|(\.wikimedia)?\.org$/g, '');
