import type { Span } from "./reference.js";

/** The function that a bundle calls before `import()`, with the stylesheets and chunks that the module needs. */
export const LOADER_NAME = "__zassetsLoad";

/**
 * Its code. It applies each sheet once, after the page's other sheets, and starts fetching the chunks.
 * A sheet with a mark is passed over where the page has that custom property. A worker has no page, and needs none of it.
 * A policy may have one nonce for sheets and another for scripts, so each link takes that of its like.
 * The integrity of a sheet is in the import map, where the browser itself finds that of a chunk.
 */
export const LOADER_CODE = [
  `function ${LOADER_NAME}(urls,marks=[]){`,
  "let d=globalThis.document,all=s=>[...d.querySelectorAll(s)];",
  "return Promise.all(d?urls.map((url,i)=>{",
  "let u=new URL(url,import.meta.url),css=/\\.css$/.test(u.pathname),rel=css?'stylesheet':'modulepreload',",
  "l=all('link').find(l=>l.href==u&&l.rel==rel),last=css&&all('link[rel=stylesheet],style').pop();",
  "if(l||marks[i]&&getComputedStyle(d.documentElement).getPropertyValue(marks[i]))return l&&l.ready;",
  "l=d.createElement('link');l.rel=rel;l.href=u;",
  "for(let e of[...all('[nonce]'),...all(css?'style[nonce],link[rel=stylesheet][nonce]':'script[nonce]')])l.nonce=e.nonce;",
  "for(let e of all('meta[http-equiv=content-security-policy]'))for(let k of['default',css?'style':'script'])",
  "l.nonce=e.content.match(k+\"-src[^;]*'nonce-([^']+)\")?.[1]??l.nonce;",
  "if(css){for(let e of all('script[type=importmap]')){let m=JSON.parse(e.text).integrity;for(let k in m)if(new URL(k,d.baseURI)==l.href)l.integrity=m[k],l.crossOrigin=''}",
  "l.ready=new Promise((y,n)=>{l.onload=y;l.onerror=()=>{l.remove();n(Error('Failed to load '+u))}})}",
  "last?last.after(l):d.head.append(l);return l.ready",
  "}):[])}",
].join("");

const CALL = new RegExp(String.raw`${LOADER_NAME}\(\[([^\]]*)\]`, "g");

/** The insides of the strings that a bundle gives the loader. */
export function lazyUrlsIn(code: string): Span[] {
  return [...code.matchAll(CALL)].flatMap(({ 1: list = "", index }) => {
    const start = index + `${LOADER_NAME}([`.length;
    return Array.from(list.matchAll(/"([^"]*)"/g), (url) => ({
      start: start + url.index + 1,
      end: start + url.index + url[0].length - 1,
    }));
  });
}
