package work

import "sync"

// A Pool lends scratch space to goroutines. It replaces a [sync.Pool], which registers itself with the runtime. That
// would keep the struct around the pool alive, and with it a whole graph, for one more garbage collection.
type Pool[T any] struct {
	// New makes an item when none is free.
	New  func() T
	lock sync.Mutex
	free []T
}

// Get returns a free item.
func (p *Pool[T]) Get() T {
	p.lock.Lock()
	last := len(p.free) - 1
	if last < 0 {
		p.lock.Unlock()
		return p.New()
	}
	defer p.lock.Unlock()
	item := p.free[last]
	p.free = p.free[:last]
	return item
}

// Put frees an item.
func (p *Pool[T]) Put(item T) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.free = append(p.free, item)
}
