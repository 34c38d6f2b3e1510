<mri-img src="/img/eth.png" alt="Ether" width="64"></mri-img>
<a href="/">Back</a>
