//! A service that is routed from several sources at once.

use vfs::pseudo;

use super::folders::list;
use super::prelude::*;
use crate::decl::Link;

impl Manager {
    /// A directory of the instances that the sources have now. One whose name is taken appears as
    /// `SOURCE,NAME`, and a source that fails is logged and left out.
    pub async fn merge_services(&'static self, holder: &Instance, links: &[Link]) -> Opener {
        let merged = pseudo::Directory::new();
        for link in links {
            if let Err(failure) = Box::pin(self.add_instances(&merged, holder, link)).await {
                let subject = format!("service `{}` from `{}`", link.source_name, link.source);
                failure.because(subject).log(holder);
            }
        }
        Opener::local(merged, &self.files)
    }

    async fn add_instances(
        &'static self,
        merged: &pseudo::Directory,
        holder: &Instance,
        link: &Link,
    ) -> Result<()> {
        let route = self.route(holder, Need::Link(link)).await?;
        let service = self.connect_to(holder, &route).await?;
        let (entries, service) = self.tasks.blocking(|| (list(&service), service)).await?;
        let (service, source) = (Rc::new(service), link.source.to_string().replace('#', ""));
        for (name, _) in entries? {
            let (service, path) = (service.clone(), name.clone());
            let node =
                pseudo::Remote::routed(move |request| request.within(&path).forward(&service));
            merged
                .add(&name, node.clone())
                .or_else(|_| merged.add(&format!("{source},{name}"), node))?;
        }
        Ok(())
    }
}
