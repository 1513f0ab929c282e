const failure = new URLSearchParams(location.search).get('failure');
document.querySelector('#failure').textContent = failure;
document.querySelector('#failed').hidden = !failure;
document.querySelector('#starting').hidden = Boolean(failure);
